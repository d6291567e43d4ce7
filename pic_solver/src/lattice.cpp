#include "lattice.hpp"

#include <omp.h>

#include "block_fields.hpp"
#include "core/hamiltonian.hpp"
#include "core/perturbation.hpp"
#include "particle_array.hpp"
#include "ray_motion.hpp"

namespace moa::pic {
namespace {

template <class Real>
class Lattice final : public Solver {
 public:
  Lattice(Plan plan, const Communicator& ranks, InstructionSet set)
      : Solver(Block(plan.needs.grid, ranks), plan.needs.step_limit, plan.setup.group_count()),
        plan_(std::move(plan)),
        flavors_(plan_.setup.flavors),
        components_(stored_size(flavors_)),
        ray_count_(static_cast<int>(plan_.rays.size())),
        kernels_(dispatch(
            set, [&]<InstructionSet Set>() { return kernels_for<Set, Real>(kernel_choice()); })),
        motion_(block().grid, plan_.setup.pic.shape_order, plan_.rays),
        particles_(block(), ray_count_, 2 * components_, kernels_.lanes),
        fields_(block(), flavors_),
        sampled_(block(), flavors_),
        halo_(block(), fields_.layout(), shape_reach, Halo::Shape::with_corners) {
    for (int s = 0; s < plan_.setup.group_count() * kind_count; ++s) {
      linear_.push_back(linear_hamiltonian(plan_.setup, s / kind_count, s % kind_count));
    }
    allocate_tiles();
    set_initial_state();
    motion_.plan(0, 0);
    deposit(motion_.steps(), {0, ray_count_}, 0, 4, fields_);
  }

  MomentFields moments(int group, MomentCount count) override {
    const auto found = std::ranges::equal_range(plan_.rays, group, {}, &Ray::group);
    const RayRange range{static_cast<int>(found.begin() - plan_.rays.begin()),
                         static_cast<int>(found.end() - plan_.rays.begin())};
    MomentFields result(flavors_, count, block().cell_count());
    motion_.plan(clock().time_s(), clock().time_s());
    std::vector<RayStep> steps = motion_.steps();
    for (int first = 0; first < result.moments(); first += 4) {
      const int moments = std::min(4, result.moments() - first);
      std::array<std::array<double, kind_count>, 4> traces{};
      for (int r = range.begin; r < range.end; ++r) {
        std::copy_n(moment_weights(plan_.rays[r]).begin() + first, moments,
                    steps[r].moment_weights.begin());
        for (int m = 0; m < moments; ++m) {
          for (int kind = 0; kind < kind_count; ++kind) {
            traces[m][kind] +=
                steps[r].moment_weights[m] * dot(plan_.rays[r].density_per_cm3[kind], {1, 1, 1});
          }
        }
      }
      for (int part = 0; part < 2; ++part) {
        deposit(steps, range, part, moments == 1 ? 1 : 4, sampled_);
        for (int m = 0; m < moments; ++m) {
          add_part(part, m, first + m, result);
        }
      }
      for (int m = 0; m < moments; ++m) {
        restore_traces(traces[m], first + m, result);
      }
    }
    return result;
  }

  std::vector<StateArray> state() override {
    return {{"particles", particles_.data(), particles_.layout()},
            {"fields", fields_.data(), fields_.layout()}};
  }

 private:
  struct RayRange {
    int begin;
    int end;
  };

  struct Tile {
    TileBox box;
    TileGeometry geometry;
    std::ptrdiff_t set_size;        // of a set of fields
    std::ptrdiff_t first_field;     // the sum of `set_size` over the tiles before it
    std::ptrdiff_t first_particle;  // and of their volumes
  };

  [[nodiscard]] KernelChoice kernel_choice() const {
    const Case& setup = plan_.setup;
    const int dimensions = block().grid.dimensions();
    const bool linear_terms = setup.vacuum || setup.matter;
    return {flavors_, dimensions > 0 ? setup.pic.shape_order : 0, linear_terms,
            dimensions == 1 && setup.pic.shape_order == line_shape_order && !linear_terms &&
                plan_.stored_stages == line_stored_stages};
  }

  void allocate_tiles() {
    const int dimensions = block().grid.dimensions();
    std::ptrdiff_t fields = 0;
    std::ptrdiff_t cells = 0;
    std::ptrdiff_t scratch = 0;
    for (const TileBox& box : cut_into_tiles(
             block(), largest_tile(dimensions, block().cells[block().grid.storage_order()[2]]),
             kernels_.lanes, shape_reach)) {
      const TileGeometry geometry = tile_geometry(dimensions, box.cells, kernels_.lanes);
      tiles_.push_back({box, geometry, 4 * components_ * geometry.field_size, fields, cells});
      fields += tiles_.back().set_size;
      cells += geometry.volume;
      scratch = std::max(scratch, Scratch(components_, geometry).size);
      interior_tiles_ += box.interior ? 1 : 0;
    }
    chunks_ = chunk_count(tiles_.size(), plan_.rays.size());
    stage_fields_ = AlignedArray<Real>(4 * fields + 2 * kernels_.lanes);
    deposited_ = AlignedArray<double>(chunks_ * fields + 2 * kernels_.lanes);
    stored_ = AlignedArray<Real>(plan_.stored_stages * cells * components_ * ray_count_);
    // Threads would spend longer meeting than working on a very small lattice.
    const int threads = cells * ray_count_ < 8000 ? 1 : omp_get_max_threads();
    for (int thread = 0; thread < threads; ++thread) {
      scratch_.emplace_back(scratch);
    }
  }

  void set_initial_state() {
    const Perturbation perturbation(plan_.setup, block().grid);
    const double inverse_scale = 1 / plan_.setup.density_scale_per_cm3();
    const std::ptrdiff_t stride = particles_.layout().component_stride;
#pragma omp parallel for schedule(static)
    for (int r = 0; r < ray_count_; ++r) {
      for_each_index(block().cells, [&](const Index3& cell) {
        const auto rho = perturbation.particle(plan_.rays[r], block().global(cell));
        Real* particle = particles_.at(r, cell);
        for (int c = 0; c < components_; ++c) {
          const auto stored = [&](const PackedMatrix& m) {
            return inverse_scale *
                   (m[packed_component(flavors_, c)] - (c < flavors_ - 1 ? m[flavors_ - 1] : 0));
          };
          particle[c * stride] =
              static_cast<Real>(stored(rho[neutrino]) - stored(rho[antineutrino]));
          particle[(components_ + c) * stride] =
              static_cast<Real>(stored(rho[neutrino]) + stored(rho[antineutrino]));
        }
      });
    }
  }

  /// The line kernel reads whole vectors from the first cell of a shape, which is mostly cell −1.
  [[nodiscard]] int skew() const {
    return kernel_choice().line ? kernels_.lanes + 1 - shape_reach : 0;
  }

  [[nodiscard]] double* deposited(const Tile& tile, int chunk) const {
    return &deposited_[skew() + chunks_ * tile.first_field + chunk * tile.set_size];
  }
  [[nodiscard]] Real* stage_fields(const Tile& tile, int stage) const {
    return &stage_fields_[skew() + 4 * tile.first_field + stage * tile.set_size];
  }

  template <class Work>
  void in_parallel(int begin, int end, Work work) const {
    const int threads = static_cast<int>(scratch_.size());
#pragma omp parallel for schedule(static) num_threads(threads) if (threads > 1 && end - begin > 1)
    for (int i = begin; i < end; ++i) {
      work(i);
    }
  }

  /// Calls `work(tile, first ray, task)` for each chunk of `range` on the tiles from `begin` to
  /// `end`.
  template <class Work>
  void for_tasks(int begin, int end, const std::vector<RayStep>& steps, RayRange range,
                 Work work) const {
    const Index3 order = block().grid.storage_order();
    const auto stride = to_storage(order, particles_.layout().stride);
    in_parallel(begin * chunks_, end * chunks_, [&](int index) {
      const Tile& tile = tiles_[index / chunks_];
      const int chunk = index % chunks_;
      const int first = range.begin + part_start(range.end - range.begin, chunks_, chunk);
      const int last = range.begin + part_start(range.end - range.begin, chunks_, chunk + 1);
      work(tile, first,
           Task<Real>{.tile = tile.geometry,
                      .rays = steps.data() + first,
                      .ray_count = last - first,
                      .particles = particles_.at(first, from_storage(order, tile.box.first)),
                      .particle_stride = {stride[0], stride[1]},
                      .component_stride = particles_.layout().component_stride,
                      .deposited = deposited(tile, chunk),
                      .scratch = scratch_[omp_get_thread_num()].data()});
    });
  }

  /// Adds up what the tasks deposited, in a fixed order.
  void collect(int moments, BlockFields& target) {
    in_parallel(0, target.layout().components, [&](int field) {
      target.clear(field);
      for (const Tile& tile : tiles_) {
        for (int chunk = 0; chunk < chunks_ && field < moments * components_; ++chunk) {
          target.add(field, tile.box, tile.geometry, deposited(tile, chunk));
        }
      }
    });
    halo_.fold(target.data());
  }

  void deposit(const std::vector<RayStep>& steps, RayRange range, int part, int moments,
               BlockFields& target) {
    for_tasks(0, static_cast<int>(tiles_.size()), steps, range,
              [&](const Tile& /*tile*/, int /*first*/, const Task<Real>& task) {
                kernels_.deposit(task, part, moments);
              });
    collect(moments, target);
  }

  void take_step(const Step& step) override {
    motion_.plan(step.start_s, step.end_s);
    std::vector<PackedMatrix> linear = linear_;
    for (PackedMatrix& hamiltonian : linear) {
      hamiltonian = step.length_s * hamiltonian;
    }
    const double coupling = self_coupling_per_s(plan_.setup) * step.length_s;
    for (int stage = 0; stage < 4; ++stage) {
      const auto sweep = [&](int begin, int end) {
        in_parallel(begin, end, [&](int t) {
          fields_.copy_to(tiles_[t].box, tiles_[t].geometry, coupling,
                          stage_fields(tiles_[t], stage));
        });
        for_tasks(begin, end, motion_.steps(), {0, ray_count_},
                  [&](const Tile& tile, int first, const Task<Real>& task) {
                    const std::ptrdiff_t ray_size = components_ * tile.geometry.volume;
                    const int stored = plan_.stored_stages;
                    kernels_.stage(
                        task, stage,
                        {.fields = {stage_fields(tile, 0), stage_fields(tile, 1),
                                    stage_fields(tile, 2), stage_fields(tile, 3)},
                         .linear = linear.data(),
                         .stored_stages = stored,
                         .stored = stored_.data() +
                                   stored * (tile.first_particle * components_ * ray_count_ +
                                             first * ray_size)});
                  });
      };
      halo_.begin_fill(fields_.data());
      sweep(0, interior_tiles_);
      halo_.end_fill(fields_.data());
      sweep(interior_tiles_, static_cast<int>(tiles_.size()));
      collect(4, fields_);
    }
    particles_.shift(motion_.moves());
  }

  /// Adds a deposited difference or sum to both kinds: ρ = (sum + difference)/2, ρ̄* = (sum −
  /// difference)/2.
  void add_part(int part, int sampled_moment, int moment, MomentFields& result) const {
    const Layout& layout = sampled_.layout();
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int c = 0; c < components_; ++c) {
        const int packed = packed_component(flavors_, c);
        const double factor = (part == 0 && kind == antineutrino ? -0.5 : 0.5) *
                              output_sign(flavors_, kind, packed) *
                              plan_.setup.density_scale_per_cm3();
        const double* values =
            sampled_.data() + (sampled_moment * components_ + c) * layout.component_stride;
        double* next = result.field(kind, moment, packed).data();
        for_each_index(block().cells, [&](const Index3& cell) {
          *next++ += factor * values[layout.offset(cell)];
        });
      }
    }
  }

  /// Traces are uniform and constant, so their deposit is their sum over rays.
  void restore_traces(const std::array<double, kind_count>& traces, int moment,
                      MomentFields& result) const {
    for (int kind = 0; kind < kind_count; ++kind) {
      for (std::size_t cell = 0; cell < block().cell_count(); ++cell) {
        double missing = traces[kind];
        for (int a = 0; a < flavors_; ++a) {
          missing -= result.field(kind, moment, a)[cell];
        }
        for (int a = 0; a < flavors_; ++a) {
          result.field(kind, moment, a)[cell] += missing / flavors_;
        }
      }
    }
  }

  Plan plan_;
  int flavors_;
  int components_;
  int ray_count_;
  Kernels<Real> kernels_;
  RayMotion motion_;
  ParticleArray<Real> particles_;
  BlockFields fields_;  // N − N̄* and F − F̄* for the next stage
  BlockFields sampled_;
  Halo halo_;
  std::vector<PackedMatrix> linear_;
  std::vector<Tile> tiles_;
  int interior_tiles_ = 0;
  int chunks_ = 1;
  AlignedArray<Real> stage_fields_;
  AlignedArray<double> deposited_;
  AlignedArray<Real> stored_;
  std::vector<AlignedArray<Real>> scratch_;  // for each thread
};

}  // namespace

std::unique_ptr<Solver> make_lattice(Plan plan, const Communicator& ranks, InstructionSet set) {
  if (plan.setup.pic.precision == Precision::single_precision) {
    return std::make_unique<Lattice<float>>(std::move(plan), ranks, set);
  }
  return std::make_unique<Lattice<double>>(std::move(plan), ranks, set);
}

}  // namespace moa::pic
