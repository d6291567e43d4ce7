// The time step on a lattice of particles, and its samples. Each Runge–Kutta stage has two parts:
//
//   for each field:   add up the tasks' deposits, compensate the sum, and hand it to the tiles
//   for each task:    gather, update and deposit (kernels/sweep.hpp)
//
// Threads meet after each part. With several ranks, halos travel within the first.
#include "pic_solver/lattice.hpp"

#include "pic_solver/collision_step.hpp"
#include "pic_solver/compensation.hpp"
#include "pic_solver/initial_particles.hpp"
#include "pic_solver/ray_means.hpp"
#include "pic_solver/sampled_moments.hpp"
#include "pic_solver/step_terms.hpp"
#include "pic_solver/tile_tasks.hpp"

namespace moa::pic {
namespace {

template <class Real>
class Lattice final : public Solver {
 public:
  Lattice(Plan plan, const Communicator& ranks, InstructionSet set)
      : Solver(Block(plan.needs.grid, ranks), plan.needs, plan.setup.group_count()),
        plan_(std::move(plan)),
        components_(stored_size(plan_.setup.flavors)),
        all_rays_{0, static_cast<int>(plan_.rays.size())},
        terms_(plan_),
        motion_(plan_),
        fields_(block(), plan_.setup.flavors),
        sampled_(block(), plan_.setup.flavors),
        tasks_(plan_, block(), fields_, kernel_choice(), set),
        particles_(block(), all_rays_.end, 2 * components_, tasks_.lanes()),
        stage_taps_(compensation_taps(plan_.setup.pic.shape_order, 2)),
        sample_taps_(compensation_taps(plan_.setup.pic.shape_order, 1)) {
    if (ranks.size() > 1) {
      halo_.emplace(block(), fields_.layout(), shape_reach, Halo::Coverage::with_corners);
    }
    if (plan_.compensated) {
      compensation_.emplace(block(), fields_, set);
    }
    if (plan_.background.has_collisions()) {
      collisions_.emplace(plan_, block(), tasks_.lanes());
    }
    set_initial_matrices(plan_, block(), particles_);
    motion_.plan(0, 0);
    in_team([&](const Team& team) { deposit_fields(team); });
  }

  MomentFields envelope(int group, MomentCount count) override {
    const RayRange rays = plan_.rays_of(group);
    SampledMoments result(plan_.setup, block(), count);
    motion_.plan(clock().time_s(), clock().time_s());
    sample_steps_ = motion_.steps();
    for (int first = 0; first < static_cast<int>(count); first += 4) {
      const int moments = std::min(4, static_cast<int>(count) - first);
      for (int r = rays.begin; r < rays.end; ++r) {
        std::copy_n(moment_weights(plan_.rays[r]).begin() + first, moments,
                    sample_steps_[r].moment_weights.begin());
      }
      for (int part = 0; part < 2; ++part) {
        // The last stage has deposited N and F of the difference, though only of all groups
        // together, and before the collisions.
        if (first == 0 && part == 0 && plan_.setup.group_count() == 1 && !collisions_) {
          sample_last_deposit(moments);
        } else {
          sample(particles_, rays, part, moments);
        }
        result.add_matrices(sampled_, part, first, moments);
        if (collisions_) {
          sample(collisions_->traces(), rays, part, moments);
          result.add_traces(sampled_, part, first, moments);
        }
      }
    }
    if (plan_.has_constant_traces()) {
      result.add_initial_traces(std::span(plan_.rays).subspan(rays.begin, rays.end - rays.begin));
    }
    return result.take();
  }

  RayMeans ray_means() override {
    return ray_means_of(plan_, block(), particles_, collisions_ ? &collisions_->traces() : nullptr);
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
  [[nodiscard]] KernelChoice kernel_choice() const {
    const int order = plan_.setup.pic.shape_order;
    return {.flavors = plan_.setup.flavors,
            .dimensions = block().grid.dimensions(),
            .shape_order = order,
            .own_terms = terms_.has_own_terms(),
            .line = block().grid.dimensions() == 1 && order == line_shape_order &&
                    !terms_.has_own_terms() && plan_.stored_stages == line_stored_stages};
  }

  template <class Body>
  void in_team(const Body& body) const {
    Team::run(tasks_.most_threads(), body);
  }

  /// Sets the first `count` fields of `target` to the sum of all deposits of `rays`, on all ranks.
  void collect(const Team& team, RayRange rays, int count, BlockFields& target) {
    team.share(count, [&](int field) { tasks_.collect(rays, field, target); });
    if (halo_) {
      team.on_first_thread([&] {
        // The halo folds all fields, so those that are not in use must not pile up.
        std::fill(target.field(count), target.field(4 * components_), 0.0);
        halo_->fold(target.data());
      });
    }
  }

  /// Sets `fields_` from the particles, at the start of the planned motion.
  void deposit_fields(const Team& team) {
    tasks_.deposit(team, all_rays_, motion_.steps(), particles_, 0, 4);
    collect(team, all_rays_, 4 * components_, fields_);
  }

  /// Sets `sampled_` to some moments of the difference (`part` 0) or the sum (1) of some rays.
  void sample(const ParticleArray<Real>& values, RayRange rays, int part, int moments) {
    const int count = moments * values.components() / 2;
    in_team([&](const Team& team) {
      tasks_.deposit(team, rays, sample_steps_, values, part, moments == 1 ? 1 : 4);
      collect(team, rays, count, sampled_);
      if (compensation_) {
        compensation_->apply(team, sample_taps_, count, sampled_);
      }
    });
  }

  /// Sets `sampled_` to the first moments of `fields_`.
  void sample_last_deposit(int moments) {
    const int count = moments * components_;
    std::copy(fields_.field(0), fields_.field(count), sampled_.field(0));
    if (compensation_) {
      in_team([&](const Team& team) { compensation_->apply(team, sample_taps_, count, sampled_); });
    }
  }

  void take_step(const Step& step) override {
    if (collisions_ && step.first) {
      collisions_->apply(particles_, step.length_s, SplitPoint::before);
    }
    motion_.plan(step.start_s, step.end_s);
    terms_.set(step.start_s, step.length_s);
    in_team([&](const Team& team) { mix_and_move(team); });
    particles_.shift_between_ranks(motion_.moves());
    if (collisions_) {
      collisions_->traces().shift_between_ranks(motion_.moves());
      collisions_->apply(particles_, step.length_s,
                         step.last ? SplitPoint::after : SplitPoint::between);
    }
  }

  void mix_and_move(const Team& team) {
    if (collisions_) {  // They have changed the particles since the last deposit.
      deposit_fields(team);
    }
    for (int stage = 0; stage < stage_count; ++stage) {
      if (halo_) {
        run_stage_with_ranks(team, stage);
      } else {
        run_stage_alone(team, stage);
      }
    }
    collect(team, all_rays_, 4 * components_, fields_);
    tasks_.finish_moves(team, motion_, particles_);
    if (collisions_) {
      tasks_.move(team, motion_, collisions_->traces());
    }
  }

  /// Without other ranks, each field goes from the deposits to the tiles without a wait.
  void run_stage_alone(const Team& team, int stage) {
    team.share(4 * components_, [&](int field) {
      if (stage > 0) {
        tasks_.collect(all_rays_, field, fields_);
      }
      if (compensation_) {
        compensation_->apply_alone(team, stage_taps_, field, fields_);
      }
      load(tasks_.all_tiles(), stage, field);
    });
    tasks_.run_stage(team, tasks_.all_tiles(), stage, motion_, terms_.own(), particles_);
  }

  /// With them, the interior tiles work while the halo travels.
  void run_stage_with_ranks(const Team& team, int stage) {
    if (stage > 0) {
      collect(team, all_rays_, 4 * components_, fields_);
    }
    if (compensation_) {
      compensation_->apply(team, stage_taps_, 4 * components_, fields_);
    }
    const auto run_tiles = [&](TileRange tiles) {
      team.share(4 * components_, [&](int field) { load(tiles, stage, field); });
      tasks_.run_stage(team, tiles, stage, motion_, terms_.own(), particles_);
    };
    team.on_first_thread([&] { halo_->begin_fill(fields_.data()); });
    run_tiles(tasks_.interior_tiles());
    team.on_first_thread([&] { halo_->end_fill(fields_.data()); });
    run_tiles(tasks_.border_tiles());
  }

  void load(TileRange tiles, int stage, int field) {
    tasks_.load(tiles, stage, fields_, field, terms_.coupling(), terms_.offsets()[field]);
  }

  Plan plan_;
  int components_;
  RayRange all_rays_;
  StepTerms terms_;
  RayMotion motion_;
  BlockFields fields_;  // N − N̄* and F − F̄* for the next stage; between steps, not yet compensated
  BlockFields sampled_;
  TileTasks<Real> tasks_;
  ParticleArray<Real> particles_;
  CompensationTaps stage_taps_;        // undo a deposit, and the gather to come
  CompensationTaps sample_taps_;       // undo a deposit
  std::vector<RayStep> sample_steps_;  // with the weights of the moments that are being sampled
  std::optional<Halo> halo_;           // with several ranks
  std::optional<Compensation> compensation_;
  std::optional<CollisionStep<Real>> collisions_;
};

}  // namespace

std::unique_ptr<Solver> make_lattice(Plan plan, const Communicator& ranks, InstructionSet set) {
  if (plan.setup.pic.precision == Precision::single_precision) {
    return std::make_unique<Lattice<float>>(std::move(plan), ranks, set);
  }
  return std::make_unique<Lattice<double>>(std::move(plan), ranks, set);
}

}  // namespace moa::pic
