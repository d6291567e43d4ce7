#include "moment_solver/moment_solver.hpp"

#include <fmt/format.h>
#include <omp.h>

#include "collision_step.hpp"
#include "core/aligned_array.hpp"
#include "core/constants.hpp"
#include "core/errors.hpp"
#include "core/halo.hpp"
#include "core/hamiltonian.hpp"
#include "core/perturbation.hpp"
#include "moment_solver/closure_registry.hpp"
#include "radial_boundary.hpp"
#include "storage.hpp"

namespace moa::moment {
namespace {

StepLimit step_limit(const Case& setup, const Grid& grid) {
  // Splitting needs a step that resolves the self-interaction. Oscillations in vacuum and matter
  // can last many periods, and a shorter step keeps RKCK's error from adding up over them.
  // So it does in a single cell, where a pendulum that starts upright magnifies every error.
  const double self_step_rad = grid.dimensions() == 0 ? 0.2 : 1;
  constexpr double linear_step_rad = 0.1;
  StepLimit limit;
  limit.tighten(setup.moment.courant * grid.smallest_spacing_cm() / constants::light_speed_cm_per_s,
                "the light crossing time of a cell");
  limit.tighten(self_step_rad / self_rate_per_s(setup, make_rays(setup).rays),
                "the self-interaction");
  limit.tighten(linear_step_rad / linear_rate_per_s(setup), linear_term_name(setup));
  limit.step_s *= setup.time.step_scale;
  return limit;
}

/// A closure that sees both kinds needs them at the same stage of a step.
int kinds_advected_together(const Closure& closure) {
  return closure.sees_both_kinds ? kind_count : 1;
}

class MomentSolver final : public Solver {
 public:
  MomentSolver(const Case& setup, const SolverNeeds& needs, const Communicator& ranks,
               InstructionSet set)
      : Solver(Block(needs.grid, ranks), needs, setup.group_count()),
        setup_(setup),
        closure_(closure_of(setup)),
        storage_(setup, needs.grid, block().cells),
        tiling_(block(), storage_),
        halo_(block(), storage_.layout, storage_.halo, Halo::Shape::faces),
        kernel_setup_(make_kernel_setup()),
        kernels_(
            dispatch(set, [&]<InstructionSet Set>() { return kernels_for<Set>(kernel_setup_); })),
        coupling_per_s_(self_coupling_per_s(setup)) {
    for (int i = 0; i < 2 * kinds_advected_together(closure_); ++i) {
      stages_.emplace_back(storage_.size);
    }
    const int species = setup.group_count() * kind_count;
    for (int s = 0; s < species; ++s) {
      pointers_.push_back(state_.emplace_back(storage_.size).data());
      linear_hamiltonians_.push_back(linear_hamiltonian(setup, s / kind_count, s % kind_count));
    }
    const int threads = std::min(omp_get_max_threads(), static_cast<int>(tiling_.tiles.size()));
    for (int thread = 0; thread < threads; ++thread) {
      scratch_.emplace_back(std::max(advection_scratch(setup.flavors, largest_tile),
                                     mixing_scratch(setup.flavors, species)));
    }
    if (setup.has_collisions()) {
      collisions_.emplace(setup, block(), storage_.layout);
    }
    set_initial_state();
  }

  MomentFields envelope(int group, MomentCount count) override {
    const int flavors = setup_.flavors;
    const int size = flavors * flavors;
    const Index3 cells = block().cells;
    const double scale = setup_.density_scale_per_cm3();
    MomentFields fields(flavors, count, block().cell_count());
    for (int kind = 0; kind < kind_count; ++kind) {
      const double* data = pointers_[group * kind_count + kind];
      for (int variable = 0; variable < std::min(fields.moments(), 4) * size; ++variable) {
        double* next = fields.field(kind, variable / size, variable % size).data();
        const double* values = data + variable * storage_.layout.component_stride;
        const double factor = scale * output_sign(flavors, kind, variable % size);
        for_each_index(cells, [&](const Index3& cell) {
          *next++ = factor * values[storage_.layout.offset(cell)];
        });
      }
    }
    if (count == MomentCount::pressure) {
      close_fields(closure_, scale, fields);
    }
    undo_volume_weight(block().grid, fields);
    return fields;
  }

  std::vector<StateArray> state() override {
    std::vector<StateArray> arrays;
    arrays.reserve(pointers_.size());
    for (int s = 0; s < std::ssize(pointers_); ++s) {
      arrays.push_back(
          {fmt::format("{}_{}", s % kind_count == neutrino ? "neutrinos" : "antineutrinos",
                       s / kind_count),
           pointers_[s], storage_.layout});
    }
    if (collisions_) {
      arrays.push_back(collisions_->tally().state());
    }
    return arrays;
  }

  [[nodiscard]] double net_emission_per_cm3() const override {
    return collisions_ ? collisions_->tally().sum() : 0;
  }

 private:
  [[nodiscard]] KernelSetup make_kernel_setup() const {
    const MomentOptions& options = setup_.moment;
    const Index3 order = block().grid.storage_order();
    return {.flavors = setup_.flavors,
            .closure_index = closure_.builtin_index,
            .closure = &closure_,
            .flux_limit = options.flux_limit,
            .reconstruction = options.reconstruction,
            .wave_speeds = options.wave_speeds,
            .tolerance = options.tolerance,
            .axis = order,
            .stride = to_storage(order, storage_.layout.stride),
            .variable_stride = storage_.layout.component_stride};
  }

  void set_initial_state() {
    const Perturbation perturbation(setup_, block());
    const int size = setup_.flavors * setup_.flavors;
    const double scale = setup_.density_scale_per_cm3();
    for_each_index(block().cells, [&](const Index3& cell) {
      for (int group = 0; group < setup_.group_count(); ++group) {
        const auto initial = perturbation.moments(group, cell);
        for (int kind = 0; kind < kind_count; ++kind) {
          double* data = pointers_[group * kind_count + kind] + storage_.layout.offset(cell);
          for (int variable = 0; variable < 4 * size; ++variable) {
            data[variable * storage_.layout.component_stride] =
                initial[variable / size][kind][variable % size] / scale;
          }
        }
      }
    });
  }

  void take_step(const Step& step) override {
    const double dt = step.length_s;
    if (!collisions_) {
      advect_and_mix(dt, step.first, step.last);
      return;
    }
    if (step.first) {
      collisions_->apply(pointers_, dt, SplitPoint::before);
    }
    opaqueness_ = collisions_->opaqueness(dt);
    advect_and_mix(dt, true, true);
    collisions_->apply(pointers_, dt, step.last ? SplitPoint::after : SplitPoint::between);
  }

  /// The half steps of mixing that meet between the `first` step and the `last` are taken as one.
  void advect_and_mix(double dt, bool first, bool last) {
    if (setup_.moment.splitting == Splitting::lie) {
      advect(dt, 0);
      mix(dt);
      return;
    }
    if (first) {
      mix(dt / 2);
    }
    advect(dt, dt / 2);
    mix(last ? dt / 2 : dt);
  }

  template <class Work>
  void for_tiles(int begin, int end, Work work) {
    const int threads = static_cast<int>(scratch_.size());
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (threads > 1 && end > begin)
    for (int i = begin; i < end; ++i) {
      work(tiling_.tiles[i], scratch_[omp_get_thread_num()].data());
    }
  }

  /// The three-stage strong-stability-preserving step of Shu and Osher.
  void advect(double dt, double mixing_lead_s) {
    const Grid& grid = block().grid;
    if (grid.dimensions() == 0) {
      return;
    }
    Vector3 courant{};
    for (int axis = 0; axis < 3; ++axis) {
      courant[axis] =
          grid.active(axis) ? constants::light_speed_cm_per_s * dt / grid.spacing_cm(axis) : 0;
    }
    constexpr std::array base_weight{0.0, 3.0 / 4, 1.0 / 3};
    constexpr std::array stage_time{0.0, 1.0, 0.5};
    const int together = kinds_advected_together(closure_);
    const auto array = [&](int s, int stage) {
      return stage % 3 == 0 ? pointers_[s] : stages_[2 * (s % together) + stage - 1].data();
    };
    const auto begin_fill = [&](int s, int stage) {
      halo_.begin_fill(array(s, stage));
      if (grid.spherical()) {
        fill_radial_halo(setup_, grid, storage_, s, mixing_lead_s - stage_time[stage] * dt,
                         array(s, stage));
      }
    };
    for (int first = 0; first < std::ssize(pointers_); first += together) {
      for (int i = 0; i < 3; ++i) {
        if (together > 1) {
          begin_fill(first + 1, i);
          halo_.end_fill(array(first + 1, i));
        }
        for (int s = first; s < first + together; ++s) {
          const AdvectionStage stage{.in = array(s, i),
                                     .base = pointers_[s],
                                     .out = array(s, i + 1),
                                     .base_weight = base_weight[i],
                                     .courant = to_storage(kernel_setup_.axis, courant),
                                     .other_kind = together > 1 ? array(s ^ 1, i) : nullptr,
                                     .opaqueness = collisions_ ? &opaqueness_[s] : nullptr};
          const auto work = [&](const Tile& tile, double* scratch) {
            kernels_.advect(kernel_setup_, stage, tile, scratch);
          };
          begin_fill(s, i);
          for_tiles(0, tiling_.interior, work);
          halo_.end_fill(array(s, i));
          for_tiles(tiling_.interior, static_cast<int>(tiling_.tiles.size()), work);
        }
      }
    }
  }

  void mix(double span_s) {
    std::vector<PackedMatrix> linear = linear_hamiltonians_;
    for (PackedMatrix& hamiltonian : linear) {
      hamiltonian = span_s * hamiltonian;
    }
    const MixingStep step{static_cast<int>(pointers_.size()), pointers_.data(), linear.data(),
                          coupling_per_s_ * span_s, collisions_ ? opaqueness_.data() : nullptr};
    for_tiles(0, static_cast<int>(tiling_.tiles.size()), [&](const Tile& tile, double* scratch) {
      kernels_.mix(kernel_setup_, step, tile, scratch);
    });
  }

  Case setup_;
  const Closure& closure_;
  Storage storage_;
  Tiling tiling_;
  Halo halo_;
  KernelSetup kernel_setup_;
  Kernels kernels_;
  double coupling_per_s_;
  std::vector<PackedMatrix> linear_hamiltonians_;
  std::vector<AlignedArray<double>> state_;
  std::vector<double*> pointers_;
  std::vector<AlignedArray<double>> stages_;   // two for each kind that is being advected
  std::vector<AlignedArray<double>> scratch_;  // for each thread
  std::optional<CollisionStep> collisions_;
  std::vector<Opaqueness> opaqueness_;
};

}  // namespace

SolverNeeds needs(const Case& setup, int ranks) {
  const Grid grid = make_grid(setup, setup.moment.refine);
  const Closure& closure = closure_of(setup);
  if (closure.name == "isotropic" && grid.spherical()) {
    throw InputError(setup.file, "moment.closure", "\"isotropic\"",
                     "domain.geometry \"spherical\" needs a closure that can hold a beam");
  }
  const Index3 cells = largest_block(grid, ranks);
  const double arrays = kind_count * setup.group_count() + 2 * kinds_advected_together(closure);
  const double variables = static_cast<double>(cells[0]) * cells[1] * cells[2] *
                           setup.group_count() * setup.flavors * setup.flavors;
  constexpr double seconds_per_variable = 120e-9;  // for each axis, and once more for mixing
  std::vector<std::string> warnings;
  if (setup.moment.courant * setup.time.step_scale * grid.dimensions() > 1.25) {
    warnings.push_back(
        fmt::format("moment.courant {} is unstable in {} dimensions, so the numbers may be "
                    "meaningless. Keep it below {:.2f}.",
                    setup.moment.courant, grid.dimensions(), 1.25 / grid.dimensions()));
  }
  return {.grid = grid,
          .step_limit = step_limit(setup, grid),
          .bytes_per_rank =
              arrays * sizeof(double) * static_cast<double>(Storage(setup, grid, cells).size),
          .core_seconds_per_step = closure.cost * seconds_per_variable * variables *
                                   (grid.dimensions() + (setup.has_collisions() ? 2 : 1)),
          .warnings = warnings};
}

std::unique_ptr<Solver> make_solver(const Case& setup, const Communicator& ranks,
                                    InstructionSet set) {
  return std::make_unique<MomentSolver>(setup, needs(setup, ranks.size()), ranks, set);
}

}  // namespace moa::moment
