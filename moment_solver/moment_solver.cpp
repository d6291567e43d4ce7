#include "moment_solver/moment_solver.hpp"

#include <fmt/format.h>
#include <omp.h>

#include "core/base/constants.hpp"
#include "core/compute/aligned_array.hpp"
#include "core/mesh/halo.hpp"
#include "core/physics/hamiltonian.hpp"
#include "moment_solver/closures/joint_closure.hpp"
#include "moment_solver/collision_step.hpp"
#include "moment_solver/open_faces.hpp"
#include "moment_solver/plan.hpp"
#include "moment_solver/pressure_arrays.hpp"
#include "moment_solver/radial_boundary.hpp"
#include "moment_solver/tiling.hpp"
#include "moment_solver/varying_terms.hpp"

namespace moa::moment {
namespace {

/// The three-stage strong-stability-preserving step of Shu and Osher. Each stage takes an Euler
/// step from a state at its `stage_time`, in steps, and blends the result with the step's start.
constexpr int stage_count = 3;
constexpr std::array<double, stage_count> base_weight{0, 3.0 / 4, 1.0 / 3};
constexpr std::array<double, stage_count> stage_time{0, 1, 0.5};

/// What each stage's Euler step then counts for in the whole step.
constexpr std::array<double, stage_count> step_weight{1.0 / 6, 1.0 / 6, 2.0 / 3};

/// Empty for any other closure.
std::vector<JointMap> joint_maps_of(const PreparedClosure& closure) {
  const auto* joint = dynamic_cast<const JointClosure*>(&closure);
  return joint != nullptr ? joint->maps() : std::vector<JointMap>();
}

template <class Real>
class MomentSolver final : public Solver {
 public:
  MomentSolver(const Problem& problem, const SolverNeeds& needs, const Communicator& ranks,
               InstructionSet set)
      : Solver(Block(needs.grid, ranks), needs, problem.setup.group_count()),
        problem_(problem),
        closure_(closure_of(setup_)),
        prepared_(prepare_closure(setup_)),
        joint_maps_(joint_maps_of(*prepared_)),
        storage_(problem, needs.grid, block().cells),
        together_(kinds_advected_together(closure_, largest_block(needs.grid, ranks.size()))),
        halo_(block(), storage_.layout, storage_.halo, Halo::Coverage::faces),
        pressures_(closes_in_cells(problem)
                       ? std::make_unique<PressureArrays<Real>>(problem, block(), together_)
                       : nullptr),
        kernel_setup_(make_kernel_setup()),
        coupling_per_s_(self_coupling_per_s(setup_)),
        own_hamiltonian_(problem, needs.frame),
        mixing_tiles_(mixing_tiles(block(), storage_, closure_.cells_per_call)) {
    dispatch(set, [&]<InstructionSet Set>() {
      advection_kernels_for<Set>(kernel_setup_, kernels_);
      mixing_kernels_for<Set>(kernel_setup_, kernels_);
    });
    for (int i = 0; i < 2 * together_; ++i) {
      stages_.emplace_back(storage_.size);
    }
    for (int s = 0; s < setup_.group_count() * kind_count; ++s) {
      pointers_.push_back(state_.emplace_back(storage_.size).data());
    }
    if (problem.background.has_collisions()) {
      emission_.emplace(block());
    }
    if (emission_ && !problem.has_local_collisions()) {
      collisions_.emplace(problem, block(), storage_.layout);
    }
    if (has_varying_terms(problem)) {
      varying_.emplace(problem_, block(), storage_);
    }
    if (problem.boundary.is_open_box) {
      faces_.emplace(problem_, block(), storage_, *prepared_);
    }
    set_initial_state();
  }

  MomentFields envelope(int group, MomentCount count) override {
    const int flavors = setup_.flavors;
    const int size = flavors * flavors;
    const Index3 cells = block().cells;
    const Layout& layout = storage_.layout;
    const double scale = setup_.density_scale_per_cm3();
    MomentFields fields(flavors, count, block().cell_count());
    for (int kind = 0; kind < kind_count; ++kind) {
      const Real* values = pointers_[group * kind_count + kind];
      for (int m = 0; m < std::min(fields.moments(), 4); ++m) {
        for (int c = 0; c < size; ++c, values += layout.component_stride) {
          double* next = fields.field(kind, m, c).data();
          const double factor = scale * output_sign(flavors, kind, c);
          for_each_index({cells[0], cells[1], 1}, [&](const Index3& first) {
            const Real* line = values + layout.offset(first);
#pragma omp simd
            for (int z = 0; z < cells[2]; ++z) {
              next[z] = factor * line[z * layout.stride[2]];
            }
            next += cells[2];
          });
        }
      }
    }
    if (count == MomentCount::pressure) {
      prepared_->close_fields(group, scale, fields);
      check_closure();
    }
    undo_volume_weight(block().grid, fields);
    return fields;
  }

  std::vector<StateArray> state() override {
    std::vector<StateArray> arrays;
    arrays.reserve(pointers_.size());
    for (int group = 0; group < setup_.group_count(); ++group) {
      Real* const* kinds = &pointers_[group * kind_count];
      arrays.push_back({fmt::format("neutrinos_{}", group), kinds[neutrino], storage_.layout});
      arrays.push_back(
          {fmt::format("antineutrinos_{}", group), kinds[antineutrino], storage_.layout});
    }
    if (emission_) {
      arrays.push_back(emission_->state());
    }
    return arrays;
  }

  [[nodiscard]] double net_emission_per_cm3() const override {
    return emission_ ? emission_->sum() : 0;
  }

  FaceFlows face_flows() override {
    return faces_ ? faces_->flows_per_cm3(clock().time_s()) : FaceFlows();
  }

  std::span<double> running_totals() override {
    return faces_ ? faces_->totals() : std::span<double>();
  }

 private:
  [[nodiscard]] int species() const { return static_cast<int>(pointers_.size()); }

  /// Of a stage of advection.
  [[nodiscard]] int tasks_per_tile() const { return together_ / kinds_in_stage(kernel_setup_); }

  [[nodiscard]] KernelSetup make_kernel_setup() const {
    const MomentOptions& options = setup_.moment;
    const Index3 order = block().grid.storage_order();
    const Index3 halo = to_storage(order, storage_.halo);
    return {.flavors = setup_.flavors,
            .closure_index = closure_.builtin_index,
            .closure = prepared_.get(),
            .joint_maps = joint_maps_.empty() ? nullptr : joint_maps_.data(),
            .cells_per_call = closure_.cells_per_call,
            .sees_both_kinds = closure_.sees_both_kinds,
            .closes_in_cells = pressures_ != nullptr,
            .flux_limit = options.flux_limit,
            .reconstruction = options.reconstruction,
            .wave_speeds = options.wave_speeds,
            .tolerance = mixing_tolerance(options),
            .axis = order,
            .stride = to_storage(order, storage_.layout.stride),
            .pressure_stride =
                to_storage(order, (pressures_ ? pressures_->layout() : storage_.layout).stride),
            .variable_stride = storage_.layout.component_stride,
            .cells = to_storage(order, block().cells),
            .species = setup_.group_count() * kind_count,
            .wraps = {halo[0] == 0, halo[1] == 0, halo[2] == 0}};
  }

  void set_initial_state() {
    const Perturbation perturbation(problem_, block());
    const int size = setup_.flavors * setup_.flavors;
    const double scale = setup_.density_scale_per_cm3();
    const ProfileOnGrid places(setup_, block().grid);
    LocalCase local(setup_);
    InitialState here = problem_.initial;
    const bool gas_varies = setup_.gas_varies();
    for_each_index(block().cells, [&](const Index3& cell) {
      if (gas_varies) {
        here = InitialState(local.at(places.place_of(block().global(cell))));
      }
      for (int group = 0; group < setup_.group_count(); ++group) {
        const GroupMoments initial =
            perturbed_moments(perturbation, *prepared_, group, here.groups[group], cell);
        for (int kind = 0; kind < kind_count; ++kind) {
          Real* data = pointers_[group * kind_count + kind] + storage_.layout.offset(cell);
          for (int m = 0; m < 4; ++m) {
            for (int c = 0; c < size; ++c) {
              data[(m * size + c) * storage_.layout.component_stride] =
                  static_cast<Real>(initial[kind][m][c] / scale);
            }
          }
        }
      }
    });
  }

  /// Throws ClosureFailure on every rank if a plug-in has failed on one.
  void check_closure() const {
    const Communicator& ranks = block().ranks;
    if (closure_.plugin && ranks.max(prepared_->failure().empty() ? 0 : 1) > 0) {
      throw ClosureFailure(std::ranges::max(ranks.all_gather(prepared_->failure())));
    }
  }

  void take_step(const Step& step) override {
    prepare_threads();
    if (faces_) {
      faces_->begin_step(step.start_s);
    }
    collide_advect_and_mix(step);
    if (faces_) {
      faces_->end_step();
    }
    check_closure();
  }

  void collide_advect_and_mix(const Step& step) {
    const double dt = step.length_s;
    if (!emission_) {
      advect_and_mix(step.start_s, dt, step.first, step.last);
      return;
    }
    if (collisions_) {
      opaqueness_ = collisions_->opaqueness(dt);
    } else {
      varying_->set_step(dt);
    }
    if (step.first) {
      collide(dt, SplitPoint::before);
    }
    advect_and_mix(step.start_s, dt, true, true);
    collide(dt, step.last ? SplitPoint::after : SplitPoint::between);
  }

  void collide(double dt, SplitPoint point) {
    if (collisions_) {
      collisions_->apply(pointers_, dt, point, *emission_);
    } else {
      varying_->collide(pointers_, point, *emission_);
    }
  }

  [[nodiscard]] CellTerms<Real> cell_terms() const {
    return varying_ ? varying_->terms() : CellTerms<Real>();
  }

  /// The half steps of mixing that meet between the `first` step and the `last` are taken as one.
  void advect_and_mix(double start_s, double dt, bool first, bool last) {
    if (setup_.moment.splitting == Splitting::lie) {
      advect(dt, 0);
      mix(start_s, dt);
      return;
    }
    if (first) {
      mix(start_s, dt / 2);
    }
    advect(dt, dt / 2);
    mix(start_s + dt / 2, last ? dt / 2 : dt);
  }

  /// The caller may change the number of threads between any two steps.
  void prepare_threads() {
    const int threads = std::min(omp_get_max_threads(), mixing_tiles_.count());
    if (threads == std::ssize(scratch_)) {
      return;
    }
    // With two tasks for each thread, one that is held up can leave its second to another.
    advection_tiles_ =
        closure_.cells_per_call > 0 && !pressures_
            ? mixing_tiles_
            : advection_tiles(block(), storage_, threads > 1 ? 2 * threads / tasks_per_tile() : 1);
    const std::size_t size =
        std::max(advection_scratch<Real>(kernel_setup_, advection_tiles_.most_cells),
                 mixing_scratch<Real>(kernel_setup_));
    scratch_.clear();
    for (int thread = 0; thread < threads; ++thread) {
      scratch_.emplace_back(size);
    }
  }

  /// Calls `work(task, scratch)` for the tasks from `begin` up to `end`.
  template <class Work>
  void share_out(int begin, int end, const Work& work) {
    const int threads = static_cast<int>(scratch_.size());
    if (threads == 1 || end - begin <= 1) {
      for (int task = begin; task < end; ++task) {
        work(task, scratch_[0].data());
      }
      return;
    }
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int task = begin; task < end; ++task) {
      work(task, scratch_[omp_get_thread_num()].data());
    }
  }

  /// What a stage of advection reads of a species. The stage after the last reads the state again.
  [[nodiscard]] Real* stage_input(int s, int stage) const {
    const bool is_state = stage == 0 || stage == stage_count;
    return is_state ? pointers_[s] : stages_[2 * (s % together_) + stage - 1].data();
  }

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
    for (int first = 0; first < species(); first += together_) {
      for (int i = 0; i < stage_count; ++i) {
        std::array<AdvectionStage<Real>, kind_count> stages{};
        for (int s = first; s < first + together_; ++s) {
          const auto arrays_of = [&](int one) -> typename AdvectionStage<Real>::Arrays {
            return {stage_input(one, i), pointers_[one], stage_input(one, i + 1),
                    pressures_ ? pressures_->first_cell(one) : nullptr};
          };
          stages[s - first] = {.species = s,
                               .kinds = {arrays_of(s), arrays_of(s ^ 1)},
                               .base_weight = base_weight[i],
                               .courant = to_storage(kernel_setup_.axis, courant),
                               .opaqueness = collisions_ ? &opaqueness_[s] : nullptr,
                               .cell_terms = cell_terms(),
                               .faces = faces_ ? &faces_->arrays() : nullptr,
                               .step_weight = step_weight[i]};
          if (faces_) {
            faces_->set_outside(s, mixing_lead_s - stage_time[i] * dt, (0.5 - stage_time[i]) * dt);
            faces_->continue_outward(stage_input(s, i));
          } else if (grid.spherical()) {
            fill_radial_halo(problem_, grid, storage_, s, mixing_lead_s - stage_time[i] * dt,
                             stage_input(s, i));
          }
        }
        take_stage(stages, stage_input(first, i), stage_input(first + together_ - 1, i));
      }
    }
  }

  /// One halo travels at a time. The interior tiles run while that of the last kind does.
  void take_stage(const std::array<AdvectionStage<Real>, kind_count>& stages, Real* first_input,
                  Real* last_input) {
    const int tasks = tasks_per_tile();
    const auto work = [&](int task, Real* scratch) {
      kernels_.advect(kernel_setup_, stages[task % tasks], advection_tiles_.tiles[task / tasks],
                      scratch);
    };
    if (pressures_) {
      share_out(0, tasks * mixing_tiles_.count(), [&](int task, Real* scratch) {
        kernels_.close(kernel_setup_, stages[task % tasks], mixing_tiles_.tiles[task / tasks],
                       scratch);
      });
      pressures_->fill_halos();
    }
    if (together_ > 1) {
      halo_.begin_fill(first_input);
      halo_.end_fill(first_input);
    }
    halo_.begin_fill(last_input);
    share_out(0, tasks * advection_tiles_.interior, work);
    halo_.end_fill(last_input);
    share_out(tasks * advection_tiles_.interior, tasks * advection_tiles_.count(), work);
  }

  void mix(double start_s, double span_s) {
    const MovingFrame& frame = needs().frame;
    std::vector<PackedMatrix> linear = own_hamiltonian_.own_turn(start_s, span_s);
    for (PackedMatrix& turn : linear) {
      turn[0] += frame.shift_per_s * span_s;
    }
    const MixingStep<Real> step{
        .species = species(),
        .state = pointers_.data(),
        .linear_hamiltonian = linear.data(),
        .coupling = coupling_per_s_ * span_s,
        .carrier = constants::light_speed_cm_per_s * span_s * frame.carrier_per_cm,
        .opaqueness = collisions_ ? opaqueness_.data() : nullptr,
        .cell_terms = cell_terms(),
        .span_s = span_s};
    share_out(0, mixing_tiles_.count(), [&](int task, Real* scratch) {
      kernels_.mix(kernel_setup_, step, mixing_tiles_.tiles[task], scratch);
    });
  }

  Problem problem_;
  const Case& setup_ = problem_.setup;
  const Closure& closure_;
  std::unique_ptr<PreparedClosure> prepared_;
  std::vector<JointMap> joint_maps_;
  Storage storage_;
  int together_;  // kinds that go through the stages of advection side by side
  Halo halo_;
  std::unique_ptr<PressureArrays<Real>> pressures_;  // if P is found in the cells
  KernelSetup kernel_setup_;
  Kernels<Real> kernels_{};
  double coupling_per_s_;
  OwnHamiltonian own_hamiltonian_;
  Tiling mixing_tiles_;
  Tiling advection_tiles_;
  std::vector<AlignedArray<Real>> state_;
  std::vector<Real*> pointers_;
  std::vector<AlignedArray<Real>> stages_;   // two for each kind that is being advected
  std::vector<AlignedArray<Real>> scratch_;  // for each thread
  std::optional<EmissionTally> emission_;
  std::optional<CollisionStep> collisions_;  // unless `varying_` has them
  std::vector<Opaqueness> opaqueness_;
  std::optional<VaryingTerms<Real>> varying_;
  std::optional<OpenFaces<Real>> faces_;
};

}  // namespace

std::unique_ptr<Solver> make_solver(const Problem& problem, const Communicator& ranks,
                                    InstructionSet set) {
  const SolverNeeds needed = needs(problem, ranks.size());
  if (problem.setup.moment.precision == Precision::single_precision) {
    return std::make_unique<MomentSolver<float>>(problem, needed, ranks, set);
  }
  return std::make_unique<MomentSolver<double>>(problem, needed, ranks, set);
}

}  // namespace moa::moment
