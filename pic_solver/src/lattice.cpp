#include "lattice.hpp"

#include <omp.h>

#include "block_fields.hpp"
#include "collision_step.hpp"
#include "compensation.hpp"
#include "core/constants.hpp"
#include "core/hamiltonian.hpp"
#include "core/perturbation.hpp"
#include "particle_array.hpp"
#include "ray_motion.hpp"
#include "sampled_moments.hpp"
#include "stored_form.hpp"

namespace moa::pic {
namespace {

template <class Real>
class Lattice final : public Solver {
 public:
  Lattice(Plan plan, const Communicator& ranks, InstructionSet set)
      : Solver(Block(plan.needs.grid, ranks), plan.needs, plan.setup.group_count()),
        plan_(std::move(plan)),
        flavors_(plan_.setup.flavors),
        components_(stored_size(flavors_)),
        ray_count_(static_cast<int>(plan_.rays.size())),
        kernels_(dispatch(
            set, [&]<InstructionSet Set>() { return kernels_for<Set, Real>(kernel_choice()); })),
        motion_(plan_),
        particles_(block(), ray_count_, 2 * components_, kernels_.lanes),
        fields_(block(), flavors_),
        sampled_(block(), flavors_),
        halo_(block(), fields_.layout(), shape_reach, Halo::Shape::with_corners),
        own_(plan_.setup, plan_.needs.frame) {
    if (plan_.compensated) {
      compensation_.emplace(block(), fields_);
    }
    if (plan_.setup.has_collisions()) {
      collisions_.emplace(plan_, block(), kernels_.lanes);
    }
    allocate_tiles();
    set_initial_state();
    deposit_fields_at(0);
  }

  MomentFields envelope(int group, MomentCount count) override {
    const RayRange range = plan_.rays_of(group);
    SampledMoments result(plan_.setup, block(), count);
    motion_.plan(clock().time_s(), clock().time_s());
    std::vector<RayStep> steps = motion_.steps();
    for (int first = 0; first < static_cast<int>(count); first += 4) {
      const int moments = std::min(4, static_cast<int>(count) - first);
      for (int r = range.begin; r < range.end; ++r) {
        std::copy_n(moment_weights(plan_.rays[r]).begin() + first, moments,
                    steps[r].moment_weights.begin());
      }
      for (int part = 0; part < 2; ++part) {
        deposit(particles_, steps, range, part, moments == 1 ? 1 : 4, sampled_);
        compensate(1, moments * components_, sampled_);
        result.add_matrices(sampled_, part, first, moments);
        if (collisions_) {
          deposit(collisions_->traces(), steps, range, part, moments == 1 ? 1 : 4, sampled_);
          compensate(1, moments, sampled_);
          result.add_traces(sampled_, part, first, moments);
        }
      }
      // Without collisions traces are uniform and constant, so their deposit is their sum over
      // rays.
      for (int i = 0; i < moments * kind_count && !collisions_; ++i) {
        double trace = 0;
        for (int r = range.begin; r < range.end; ++r) {
          trace += steps[r].moment_weights[i / kind_count] *
                   dot(plan_.rays[r].density_per_cm3[i % kind_count], {1, 1, 1});
        }
        result.add_uniform_trace(i % kind_count, first + i / kind_count, trace);
      }
    }
    return result.take();
  }

  std::vector<StateArray> state() override {
    std::vector<StateArray> arrays{{"particles", particles_.data(), particles_.layout()},
                                   {"fields", fields_.data(), fields_.layout()}};
    if (collisions_) {
      arrays.push_back({"traces", collisions_->traces().data(), collisions_->traces().layout()});
      arrays.push_back(collisions_->tally().state());
    }
    return arrays;
  }

  [[nodiscard]] double net_emission_per_cm3() const override {
    return collisions_ ? collisions_->tally().sum() : 0;
  }

 private:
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
    const bool own_terms =
        OwnHamiltonian(setup, plan_.needs.frame).exists() || setup.has_collisions();
    return {flavors_, dimensions > 0 ? setup.pic.shape_order : 0, own_terms,
            dimensions == 1 && setup.pic.shape_order == line_shape_order && !own_terms &&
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
    const Perturbation perturbation(plan_.setup, block());
    const double inverse_scale = 1 / plan_.setup.density_scale_per_cm3();
    const std::ptrdiff_t stride = particles_.layout().component_stride;
#pragma omp parallel for schedule(static)
    for (int r = 0; r < ray_count_; ++r) {
      for_each_index(block().cells, [&](const Index3& cell) {
        const auto rho = perturbation.particle(plan_.rays[r], cell);
        Real* particle = particles_.at(r, cell);
        for (int c = 0; c < components_; ++c) {
          store_parts(inverse_scale * stored_component(flavors_, rho[neutrino], c),
                      inverse_scale * stored_component(flavors_, rho[antineutrino], c),
                      particle + c * stride, components_ * stride);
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
  void for_tasks(const ParticleArray<Real>& particles, int begin, int end,
                 const std::vector<RayStep>& steps, RayRange range, Work work) const {
    const Index3 order = block().grid.storage_order();
    const auto stride = to_storage(order, particles.layout().stride);
    in_parallel(begin * chunks_, end * chunks_, [&](int index) {
      const Tile& tile = tiles_[index / chunks_];
      const int chunk = index % chunks_;
      const int first = range.begin + part_start(range.end - range.begin, chunks_, chunk);
      const int last = range.begin + part_start(range.end - range.begin, chunks_, chunk + 1);
      work(tile, first,
           Task<Real>{.tile = tile.geometry,
                      .rays = steps.data() + first,
                      .ray_count = last - first,
                      .particles = particles.at(first, from_storage(order, tile.box.first)),
                      .particle_stride = {stride[0], stride[1]},
                      .component_stride = particles.layout().component_stride,
                      .deposited = deposited(tile, chunk),
                      .scratch = scratch_[omp_get_thread_num()].data()});
    });
  }

  /// Adds up what the tasks deposited, in a fixed order.
  void collect(int fields, BlockFields& target) {
    in_parallel(0, target.layout().components, [&](int field) {
      target.clear(field);
      for (const Tile& tile : tiles_) {
        for (int chunk = 0; chunk < chunks_ && field < fields; ++chunk) {
          target.add(field, tile.box, tile.geometry, deposited(tile, chunk));
        }
      }
    });
    halo_.fold(target.data());
  }

  void deposit(const ParticleArray<Real>& particles, const std::vector<RayStep>& steps,
               RayRange range, int part, int moments, BlockFields& target) {
    const int components = particles.components() / 2;
    for_tasks(particles, 0, static_cast<int>(tiles_.size()), steps, range,
              [&](const Tile& /*tile*/, int /*first*/, const Task<Real>& task) {
                kernels_.deposit(task, components, part, moments);
              });
    collect(moments * components, target);
  }

  /// Undoes `passes` smoothings by the shape function, in the high-order scheme.
  void compensate(int passes, int count, BlockFields& fields) {
    if (compensation_) {
      compensation_->apply(compensation_taps(plan_.setup.pic.shape_order, passes), count, fields);
    }
  }

  /// What the frame adds to each field of H_E and H_F, times the step: multiples of I_e, which is
  /// the first stored component.
  [[nodiscard]] std::vector<double> frame_terms(double step_s) const {
    const MovingFrame& frame = plan_.needs.frame;
    std::vector<double> terms(fields_.layout().components);
    terms[0] = frame.shift_per_s * step_s;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      terms[(1 + axis) * components_] =
          -constants::light_speed_cm_per_s * frame.carrier_per_cm[axis] * step_s;
    }
    return terms;
  }

  void deposit_fields_at(double time_s) {
    motion_.plan(time_s, time_s);
    deposit(particles_, motion_.steps(), {0, ray_count_}, 0, 4, fields_);
  }

  void take_step(const Step& step) override {
    if (!collisions_) {
      mix_and_move(step);
      return;
    }
    if (step.first) {
      collisions_->apply(particles_, step.length_s, SplitPoint::before);
    }
    deposit_fields_at(step.start_s);
    mix_and_move(step);
    collisions_->traces().shift(motion_.moves());
    collisions_->apply(particles_, step.length_s,
                       step.last ? SplitPoint::after : SplitPoint::between);
  }

  void mix_and_move(const Step& step) {
    motion_.plan(step.start_s, step.end_s);
    const std::vector<PackedMatrix>& turns = own_.own_turn(step.start_s, step.length_s);
    std::vector<OwnTerms> own(turns.size());
    for (int s = 0; s < std::ssize(own); ++s) {
      own[s].hamiltonian = turns[s];
      own[s].drive.fill(1);
      if (collisions_) {
        own[s].drive = collisions_->drive(s, step.length_s);
      }
    }
    const double coupling = self_coupling_per_s(plan_.setup) * step.length_s;
    const std::vector<double> offsets = frame_terms(step.length_s);
    for (int stage = 0; stage < 4; ++stage) {
      const auto sweep = [&](int begin, int end) {
        in_parallel(begin, end, [&](int t) {
          fields_.copy_to(tiles_[t].box, tiles_[t].geometry, coupling, offsets,
                          stage_fields(tiles_[t], stage));
        });
        for_tasks(particles_, begin, end, motion_.steps(), {0, ray_count_},
                  [&](const Tile& tile, int first, const Task<Real>& task) {
                    const std::ptrdiff_t ray_size = components_ * tile.geometry.volume;
                    const int stored = plan_.stored_stages;
                    kernels_.stage(
                        task, stage,
                        {.fields = {stage_fields(tile, 0), stage_fields(tile, 1),
                                    stage_fields(tile, 2), stage_fields(tile, 3)},
                         .own = own.data(),
                         .stored_stages = stored,
                         .stored = stored_.data() +
                                   stored * (tile.first_particle * components_ * ray_count_ +
                                             first * ray_size)});
                  });
      };
      compensate(2, 4 * components_, fields_);  // the deposit, and the gather to come
      halo_.begin_fill(fields_.data());
      sweep(0, interior_tiles_);
      halo_.end_fill(fields_.data());
      sweep(interior_tiles_, static_cast<int>(tiles_.size()));
      collect(4 * components_, fields_);
    }
    particles_.shift(motion_.moves());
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
  OwnHamiltonian own_;
  std::optional<Compensation> compensation_;
  std::optional<CollisionStep<Real>> collisions_;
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
