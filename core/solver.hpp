#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "core/compute/thread_governor.hpp"
#include "core/mesh/block.hpp"
#include "core/mesh/face_flows.hpp"
#include "core/mesh/moment_fields.hpp"
#include "core/physics/rays.hpp"
#include "core/problem/moving_frame.hpp"

namespace moa {

/// The longest step that a solver takes, and what sets it.
struct StepLimit {
  double step_s = 0;
  std::string reason;

  /// Takes `candidate` if it is shorter.
  void tighten(double candidate_s, const std::string& candidate_reason);

  /// The number of equal steps that cover an interval.
  [[nodiscard]] double steps_for(double interval_s) const;
};

/// What a solver needs, known before it is built.
struct SolverNeeds {
  Grid grid;
  MovingFrame frame{};
  bool high_order = false;  // whether the scheme resolves a wave with a few cells
  StepLimit step_limit;
  double bytes_per_rank = 0;
  double core_seconds_per_step = 0;  // a rough figure, from the benchmark's rates
  std::vector<std::string> warnings;

  /// Whether the cells are made to fit the unstable band, and not every wave from k = 0 on.
  [[nodiscard]] bool follows_band() const { return high_order || grid.carrier_per_cm != Vector3{}; }

  /// With fewer, a wave's growth rate is off by several percent.
  [[nodiscard]] double fewest_cells_in_wave() const { return high_order ? 4.5 : 8; }
};

/// Where a solver is in time. Between two targets it takes equal steps.
struct Clock {
  double interval_start_s = 0;
  double interval_end_s = 0;
  std::int64_t interval_steps = 0;
  std::int64_t interval_steps_done = 0;
  std::int64_t total_steps = 0;

  [[nodiscard]] bool paused() const { return interval_steps_done < interval_steps; }
  [[nodiscard]] double time_s() const;
};

/// What a solver with directions carries on each of its rays.
struct RayMeans {
  std::span<const Ray> rays;                        // with their initial densities
  std::vector<PerSpecies<double>> density_per_cm3;  // the present ones, as means over the domain
};

class Solver {
 public:
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  virtual ~Solver() = default;

  /// Steps to `time_s`, unless `pause` returns true between two steps; then it returns false.
  /// After a pause, the next call must be for `clock().interval_end_s`.
  bool advance_to(double time_s, const std::function<bool()>& pause = {});

  /// Ends a paused interval early, with one more step, after which the moments can be taken.
  void end_pause();

  /// The moments of one energy group on this rank's block. Collective, and not during a pause.
  [[nodiscard]] MomentFields moments(int group, MomentCount count);

  /// The same in the solver's frame, `needs().frame`. Domain means of magnitudes, and the power of
  /// each Fourier mode, are the true ones.
  [[nodiscard]] virtual MomentFields envelope(int group, MomentCount count) = 0;

  /// The sum of `moments` over groups.
  [[nodiscard]] MomentFields total_moments(MomentCount count);

  /// Empty for a solver without directions. Collective, and not during a pause.
  [[nodiscard]] virtual RayMeans ray_means() { return {}; }

  /// What collisions have emitted less what they have absorbed so far, of all species, summed over
  /// this rank's cells, in cm⁻³.
  [[nodiscard]] virtual double net_emission_per_cm3() const { return 0; }

  /// What has crossed the open faces so far, over the volume of the domain, in cm⁻³. Collective,
  /// and not during a pause.
  [[nodiscard]] virtual FaceFlows face_flows() { return {}; }

  /// With the clock, these arrays decide all that follows, bit for bit. To restore a solver, fill
  /// them and set the clock.
  [[nodiscard]] virtual std::vector<StateArray> state() = 0;

  /// The part of that state which belongs to no cell. It is the same on all ranks.
  [[nodiscard]] virtual std::span<double> running_totals() { return {}; }

  /// Lets parallel regions have as many threads as have lately served the steps best.
  [[nodiscard]] ThreadLimit best_threads() const { return ThreadLimit(governor_.threads()); }

  [[nodiscard]] const Clock& clock() const { return clock_; }
  void set_clock(const Clock& clock) { clock_ = clock; }
  [[nodiscard]] const Block& block() const { return block_; }
  [[nodiscard]] const SolverNeeds& needs() const { return needs_; }

 protected:
  struct Step {
    double start_s;
    double end_s;
    double length_s;
    bool first;  // of its interval
    bool last;
  };

  Solver(Block block, SolverNeeds needs, int groups)
      : block_(std::move(block)), needs_(std::move(needs)), groups_(groups) {}

  virtual void take_step(const Step& step) = 0;

 private:
  void take_timed_step(const Step& step);

  Block block_;
  SolverNeeds needs_;
  int groups_;
  Clock clock_;
  ThreadGovernor governor_;
};

}  // namespace moa
