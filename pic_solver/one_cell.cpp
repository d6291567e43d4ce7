// One cell may take millions of steps, so a step here opens no parallel region and allocates
// nothing.
#include "pic_solver/one_cell.hpp"

#include "pic_solver/cell_kernels.hpp"
#include "pic_solver/collision_factors.hpp"
#include "pic_solver/initial_particles.hpp"
#include "pic_solver/ray_means.hpp"
#include "pic_solver/ray_motion.hpp"
#include "pic_solver/sampled_moments.hpp"
#include "pic_solver/step_terms.hpp"

namespace moa::pic {
namespace {

template <class Real>
class OneCell final : public Solver {
 public:
  OneCell(Plan plan, const Communicator& ranks, InstructionSet set)
      : Solver(Block(plan.needs.grid, ranks), plan.needs, plan.setup.group_count()),
        plan_(std::move(plan)),
        components_(stored_size(plan_.setup.flavors)),
        scale_per_cm3_(plan_.setup.density_scale_per_cm3()),
        terms_(plan_),
        kernels_(dispatch(set,
                          [&]<InstructionSet Set>() {
                            return cell_kernels_for<Set, Real>(plan_.setup.flavors,
                                                               terms_.has_own_terms());
                          })),
        tally_(block()),
        sampled_(block(), plan_.setup.flavors),
        saved_(plan_.setup, block(), static_cast<int>(plan_.rays.size()), 1, true),
        saved_fields_(block(), plan_.setup.flavors) {
    if (plan_.background.has_collisions()) {
      collisions_.emplace(plan_);
    }
    for (int group = 0; group < plan_.setup.group_count(); ++group) {
      add_group(plan_.rays_of(group));
    }
    set_initial_particles(plan_, block(), block(), saved_);
  }

  MomentFields envelope(int group, MomentCount count) override {
    take_saved_state();
    const CellGroup<Real>& rows = groups_[group];
    SampledMoments result(plan_.setup, block(), count);
    for (int first = 0; first < static_cast<int>(count); first += 4) {
      const int moments = std::min(4, static_cast<int>(count) - first);
      for (int part = 0; part < 2; ++part) {
        clear(sampled_);
        add_moments(group, rows.particles + part * components_ * rows.pitch, components_, first,
                    moments, sampled_);
        result.add_matrices(sampled_, part, first, moments);
        if (collisions_) {
          clear(sampled_);
          add_moments(group, rows.traces + part * rows.pitch, 1, first, moments, sampled_);
          result.add_traces(sampled_, part, first, moments);
        }
      }
    }
    if (plan_.has_constant_traces()) {
      result.add_initial_traces(rays_in(plan_.rays_of(group)));
    }
    return result.take();
  }

  RayMeans ray_means() override {
    update_saved_state();
    return ray_means_of(plan_, block(), saved_.matrices, collisions_ ? &*saved_.traces : nullptr);
  }

  std::vector<StateArray> state() override {
    update_saved_state();
    saved_is_current_ = true;
    clear(saved_fields_);
    for (int group = 0; group < std::ssize(groups_); ++group) {
      add_moments(group, groups_[group].particles, components_, 0, 4, saved_fields_);
    }
    std::vector<StateArray> arrays{{"particles", saved_.matrices.data(), saved_.matrices.layout()},
                                   {"fields", saved_fields_.data(), saved_fields_.layout()}};
    if (collisions_) {
      arrays.push_back({"traces", saved_.traces->data(), saved_.traces->layout()});
      arrays.push_back(tally_.state());
    }
    return arrays;
  }

  [[nodiscard]] double net_emission_per_cm3() const override { return tally_.sum(); }

 private:
  [[nodiscard]] std::span<const Ray> rays_in(RayRange range) const {
    return std::span(plan_.rays).subspan(range.begin, range.end - range.begin);
  }

  void add_group(RayRange range) {
    const std::span<const Ray> rays = rays_in(range);
    const std::ptrdiff_t width = round_up<std::ptrdiff_t>(std::ssize(rays), kernels_.lanes);
    // An odd number of vectors spreads the rows over the cache's sets.
    const std::ptrdiff_t pitch = (width / kernels_.lanes | 1) * kernels_.lanes;
    const std::ptrdiff_t matrix = components_ * pitch;

    // One array holds all rows of the group. With C stored components, their numbers are
    //
    //   | particles: 2C | hamiltonians: 4C | next: C | traces: 2 | velocities: 3 |
    Real* const particles = reals_.emplace_back(7 * matrix + 5 * pitch).data();
    Real* const hamiltonians = particles + 2 * matrix;
    Real* const next = hamiltonians + stage_count * matrix;
    Real* const traces = next + matrix;
    Real* const velocities = traces + 2 * pitch;
    double* const exact_velocities = doubles_.emplace_back(4 * pitch).data();
    double* const shares = exact_velocities + 3 * pitch;
    for (std::size_t r = 0; r < rays.size(); ++r) {
      for (int axis = 0; axis < 3; ++axis) {
        exact_velocities[axis * pitch + r] = rays[r].direction.velocity[axis];
        velocities[axis * pitch + r] = static_cast<Real>(rays[r].direction.velocity[axis]);
      }
      shares[r] = rays[r].isotropic_share;
    }
    groups_.push_back({.width = width,
                       .pitch = pitch,
                       .particles = particles,
                       .traces = traces,
                       .hamiltonians = hamiltonians,
                       .next = next,
                       .velocities = velocities,
                       .exact_velocities = exact_velocities,
                       .isotropic_shares = shares});
  }

  /// Calls `visit(number in a group's rows, the same number in the saved arrays)` for all of them.
  template <class Visit>
  void pair_with_saved(const Visit& visit) {
    for (int group = 0; group < std::ssize(groups_); ++group) {
      const RayRange rays = plan_.rays_of(group);
      const auto pair = [&](Real* rows, const ParticleArray<Real>& saved) {
        for (int r = rays.begin; r < rays.end; ++r) {
          for (int c = 0; c < saved.components(); ++c) {
            visit(rows[c * groups_[group].pitch + r - rays.begin],
                  saved.at(r, {})[c * saved.layout().component_stride]);
          }
        }
      };
      pair(groups_[group].particles, saved_.matrices);
      pair(groups_[group].traces, *saved_.traces);
    }
  }

  void take_saved_state() {
    if (saved_is_current_) {
      pair_with_saved([](Real& working, const Real& saved) { working = saved; });
      saved_is_current_ = false;
    }
  }

  void update_saved_state() {
    take_saved_state();
    pair_with_saved([](const Real& working, Real& saved) { saved = working; });
  }

  static void clear(BlockFields& fields) {
    std::fill(fields.field(0), fields.field(fields.layout().components), 0.0);
  }

  /// Adds `moments` moments from `first` on, of `components` rows of a group.
  void add_moments(int group, const Real* rows, int components, int first, int moments,
                   BlockFields& target) const {
    const std::span<const Ray> rays = rays_in(plan_.rays_of(group));
    for (std::size_t r = 0; r < rays.size(); ++r) {
      const auto weights = moment_weights(rays[r]);
      for (int m = 0; m < moments; ++m) {
        for (int c = 0; c < components; ++c) {
          *target.field(m * components + c) +=
              weights[first + m] * rows[c * groups_[group].pitch + r];
        }
      }
    }
  }

  void collide(double step_s, SplitPoint point) {
    const std::vector<Decays>& decays = collisions_->decays(step_s, point);
    for (std::size_t group = 0; group < groups_.size(); ++group) {
      *tally_.row(0, 0) += scale_per_cm3_ * kernels_.collide(groups_[group], decays[group]);
    }
  }

  void take_step(const Step& step) override {
    take_saved_state();
    if (collisions_ && step.first) {
      collide(step.length_s, SplitPoint::before);
    }
    terms_.set(step.start_s, step.length_s);
    kernels_.mix(groups_.data(), static_cast<int>(groups_.size()),
                 {terms_.coupling(), terms_.offsets().data(), terms_.own().data()});
    if (collisions_) {
      collide(step.length_s, step.last ? SplitPoint::after : SplitPoint::between);
    }
  }

  Plan plan_;
  int components_;
  double scale_per_cm3_;
  StepTerms terms_;
  CellKernels<Real> kernels_;
  std::optional<CollisionFactors> collisions_;
  EmissionTally tally_;
  BlockFields sampled_;

  std::vector<CellGroup<Real>> groups_;  // which point into the next two
  std::vector<AlignedArray<Real>> reals_;
  std::vector<AlignedArray<double>> doubles_;

  // Checkpoints hold the lattice's arrays, ray by ray. `state` fills these for its caller, who may
  // overwrite them, so the next step or sample starts from them. The fields are only written: a
  // step deposits its own.
  Particles<Real> saved_;
  BlockFields saved_fields_;
  bool saved_is_current_ = true;
};

}  // namespace

std::unique_ptr<Solver> make_one_cell(Plan plan, const Communicator& ranks, InstructionSet set) {
  if (plan.setup.pic.precision == Precision::single_precision) {
    return std::make_unique<OneCell<float>>(std::move(plan), ranks, set);
  }
  return std::make_unique<OneCell<double>>(std::move(plan), ranks, set);
}

}  // namespace moa::pic
