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
#include "pic_solver/local_collisions.hpp"
#include "pic_solver/matter_field.hpp"
#include "pic_solver/open_faces.hpp"
#include "pic_solver/ray_means.hpp"
#include "pic_solver/sampled_moments.hpp"
#include "pic_solver/step_terms.hpp"
#include "pic_solver/straddling.hpp"
#include "pic_solver/tile_tasks.hpp"

namespace moa::pic {
namespace {

template <class Real>
class Lattice final : public Solver {
 public:
  Lattice(Plan plan, const Communicator& ranks, InstructionSet set)
      : Solver(Block(plan.needs.grid, ranks), plan.needs, plan.setup.group_count()),
        plan_(std::move(plan)),
        lattice_(block().with_margins(plan_.margin)),
        components_(stored_size(plan_.setup.flavors)),
        all_rays_{0, static_cast<int>(plan_.rays.size())},
        terms_(plan_),
        motion_(plan_),
        fields_(lattice_, plan_.setup.flavors),
        sampled_(lattice_, plan_.setup.flavors),
        tasks_(plan_, lattice_, fields_, kernel_choice(), set),
        particles_(plan_.setup, lattice_, all_rays_.end, tasks_.lanes(),
                   !plan_.has_constant_traces()),
        stage_taps_(compensation_taps(plan_.setup.pic.shape_order, 2)),
        sample_taps_(compensation_taps(plan_.setup.pic.shape_order, 1)),
        keeps_last_deposit_(!plan_.background.has_collisions() && plan_.boundary.is_periodic() &&
                            !plan_.only_streams()) {
    if (ranks.size() > 1) {
      halo_.emplace(lattice_, fields_.layout(), shape_reach, Halo::Coverage::with_corners);
    }
    if (plan_.compensated) {
      compensation_.emplace(lattice_, fields_, set);
    }
    if (plan_.background.matter_varies) {
      matter_ = matter_field(plan_, lattice_);
    }
    if (plan_.background.has_collisions()) {
      emission_.emplace(lattice_);
      if (plan_.has_local_collisions()) {
        local_collisions_.emplace(plan_, lattice_, motion_);
      } else {
        collisions_.emplace(plan_, lattice_);
      }
    }
    set_initial_particles(plan_, block(), lattice_, particles_);
    if (plan_.boundary.is_open_box) {
      faces_.emplace(plan_, block(), lattice_, motion_, particles_);
      first_straddling_ = present_straddling();
    }
    motion_.plan(0, 0);
    in_team([&](const Team& team) { deposit_fields(team); });
  }

  MomentFields envelope(int group, MomentCount count) override {
    const RayRange rays = plan_.rays_of(group);
    const Index3 origin = block().local(domain_cell(lattice_, {}));
    SampledMoments result(plan_.setup, block(), count, {-origin[0], -origin[1], -origin[2]});
    prepare_margins_for_sample();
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
        // together.
        if (first == 0 && part == 0 && plan_.setup.group_count() == 1 && keeps_last_deposit_) {
          sample_last_deposit(moments);
        } else {
          sample(particles_.matrices, rays, part, moments);
        }
        result.add_matrices(sampled_, part, first, moments);
        if (particles_.traces) {
          sample(*particles_.traces, rays, part, moments);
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
    // A direction's survival needs its particles to start alike, and to stay in the box.
    if (!plan_.initial.is_uniform() || faces_) {
      return {};
    }
    return ray_means_of(plan_, block(), particles_.matrices,
                        particles_.traces ? &*particles_.traces : nullptr);
  }

  std::vector<StateArray> state() override {
    margins_are_continued_ = false;  // The caller may restore another state.
    std::vector<StateArray> arrays{
        {"particles", particles_.matrices.data(), particles_.matrices.layout()},
        {"fields", fields_.data(), fields_.layout()}};
    if (particles_.traces) {
      arrays.push_back({"traces", particles_.traces->data(), particles_.traces->layout()});
    }
    if (emission_) {
      arrays.push_back(emission_->state());
    }
    for (StateArray& array : arrays) {
      array.block = &lattice_;
    }
    return arrays;
  }

  std::span<double> running_totals() override {
    return faces_ ? crossed_.values() : std::span<double>();
  }

  [[nodiscard]] double net_emission_per_cm3() const override {
    return emission_ ? emission_->sum() : 0;
  }

  FaceFlows face_flows() override {
    FaceFlows flows;
    if (faces_) {
      FaceFlows sum = present_straddling();
      sum.add(first_straddling_, -1);
      sum.add(crossed_);
      flows.add(sum, plan_.setup.density_scale_per_cm3() /
                         static_cast<double>(block().grid.cell_count()));
    }
    return flows;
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

  void prepare_margins_for_sample() {
    if (faces_ && !std::exchange(margins_are_continued_, true)) {
      in_team([&](const Team& team) { faces_->continue_outward(team); });
    }
  }

  FaceFlows present_straddling() {
    prepare_margins_for_sample();
    return straddling(plan_, lattice_, particles_, motion_, clock().time_s());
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
    tasks_.deposit(team, all_rays_, motion_.steps(), particles_.matrices, 0, 4);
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
    margins_are_continued_ = false;
    if (step.first && faces_ && emission_) {  // A sample may have changed the margins.
      in_team([&](const Team& team) { faces_->refill(team, step.start_s); });
    }
    if (step.first) {
      collide(step, SplitPoint::before);
    }
    motion_.plan(step.start_s, step.end_s);
    terms_.set(step.start_s, step.length_s);
    in_team([&](const Team& team) { mix_and_move(team, step); });
    if (faces_) {
      faces_->add_crossings(crossed_);
    }
    particles_.matrices.shift_between_ranks(motion_.moves());
    if (particles_.traces) {
      particles_.traces->shift_between_ranks(motion_.moves());
    }
    collide(step, step.last ? SplitPoint::after : SplitPoint::between);
  }

  void collide(const Step& step, SplitPoint point) {
    if (collisions_) {
      collisions_->apply(particles_, step.length_s, point, *emission_);
    } else if (local_collisions_) {
      const double time_s = point == SplitPoint::before ? step.start_s : step.end_s;
      local_collisions_->apply(particles_, step.start_s, time_s, step.length_s, point, *emission_);
    }
  }

  void mix_and_move(const Team& team, const Step& step) {
    if (faces_) {
      faces_->refill(team, step.start_s);
    }
    if (!plan_.only_streams()) {
      mix(team);
    }
    if (faces_) {
      faces_->pass_through(team, step.start_s, step.end_s);
    }
    if (plan_.only_streams()) {
      tasks_.move(team, motion_, particles_.matrices);
    } else {
      tasks_.finish_moves(team, motion_, particles_.matrices);
    }
    if (particles_.traces) {
      tasks_.move(team, motion_, *particles_.traces);
    }
  }

  void mix(const Team& team) {
    if (!keeps_last_deposit_) {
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
    tasks_.run_stage(team, tasks_.all_tiles(), stage, motion_, terms_.own(), particles_.matrices);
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
      tasks_.run_stage(team, tiles, stage, motion_, terms_.own(), particles_.matrices);
    };
    team.on_first_thread([&] { halo_->begin_fill(fields_.data()); });
    run_tiles(tasks_.interior_tiles());
    team.on_first_thread([&] { halo_->end_fill(fields_.data()); });
    run_tiles(tasks_.border_tiles());
  }

  void load(TileRange tiles, int stage, int field) {
    tasks_.load(tiles, stage, fields_, field, terms_.coupling(), terms_.offsets()[field]);
    if (matter_ && field == 0) {
      tasks_.add_to_first_field(tiles, stage, *matter_, terms_.length_s());
    }
  }

  Plan plan_;
  Block lattice_;  // the solver's block, and the margins beyond its open faces
  int components_;
  RayRange all_rays_;
  StepTerms terms_;
  RayMotion motion_;
  BlockFields fields_;  // N − N̄* and F − F̄* for the next stage; between steps, not yet compensated
  BlockFields sampled_;
  TileTasks<Real> tasks_;
  Particles<Real> particles_;
  CompensationTaps stage_taps_;        // undo a deposit, and the gather to come
  CompensationTaps sample_taps_;       // undo a deposit
  bool keeps_last_deposit_;            // whether nothing changes the particles between two steps
  std::vector<RayStep> sample_steps_;  // with the weights of the moments that are being sampled
  std::optional<Halo> halo_;           // with several ranks
  std::optional<Compensation> compensation_;
  std::optional<BlockFields> matter_;  // where it varies
  std::optional<EmissionTally> emission_;
  std::optional<CollisionStep<Real>> collisions_;
  std::optional<LocalCollisions<Real>> local_collisions_;  // in their place
  std::optional<OpenFaces<Real>> faces_;
  bool margins_are_continued_ = false;
  FaceFlows crossed_;  // by the particles' centres
  FaceFlows first_straddling_;
};

}  // namespace

std::unique_ptr<Solver> make_lattice(Plan plan, const Communicator& ranks, InstructionSet set) {
  if (plan.setup.pic.precision == Precision::single_precision) {
    return std::make_unique<Lattice<float>>(std::move(plan), ranks, set);
  }
  return std::make_unique<Lattice<double>>(std::move(plan), ranks, set);
}

}  // namespace moa::pic
