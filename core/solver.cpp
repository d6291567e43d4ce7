#include "core/solver.hpp"

#include <omp.h>

#include <cmath>

namespace moa {

void StepLimit::tighten(double candidate_s, const std::string& candidate_reason) {
  if (reason.empty() || candidate_s < step_s) {
    step_s = candidate_s;
    reason = candidate_reason;
  }
}

double StepLimit::steps_for(double interval_s) const {
  // The slack keeps round-off in the interval from adding a step.
  return std::max(1.0, std::ceil(interval_s / step_s * (1 - 1e-9)));
}

double Clock::time_s() const {
  if (!paused()) {
    return interval_end_s;
  }
  const double done =
      static_cast<double>(interval_steps_done) / static_cast<double>(interval_steps);
  return interval_start_s + done * (interval_end_s - interval_start_s);
}

bool Solver::advance_to(double time_s, const std::function<bool()>& pause) {
  if (!clock_.paused() && time_s > clock_.interval_end_s) {
    const auto steps =
        static_cast<std::int64_t>(needs_.step_limit.steps_for(time_s - clock_.interval_end_s));
    clock_ = {clock_.interval_end_s, time_s, steps, 0, clock_.total_steps};
  }
  const double length_s = (clock_.interval_end_s - clock_.interval_start_s) /
                          static_cast<double>(clock_.interval_steps);
  while (clock_.paused()) {
    const double start_s = clock_.time_s();
    ++clock_.interval_steps_done;
    ++clock_.total_steps;
    take_timed_step(
        {start_s, clock_.time_s(), length_s, clock_.interval_steps_done == 1, !clock_.paused()});
    if (clock_.paused() && pause && pause()) {
      return false;
    }
  }
  return true;
}

void Solver::end_pause() {
  Clock after_step = clock_;
  ++after_step.interval_steps_done;
  clock_.interval_end_s = after_step.time_s();
  clock_.interval_steps = after_step.interval_steps_done;
  advance_to(clock_.interval_end_s);
}

void Solver::take_timed_step(const Step& step) {
  const int allowed = omp_get_max_threads();
  // A rank's step also waits for other ranks, so its time would say little about its threads.
  if (block_.ranks.size() > 1) {
    take_step(step);
    return;
  }
  const ThreadLimit limit = best_threads();
  const double start_s = omp_get_wtime();
  take_step(step);
  governor_.record(omp_get_wtime() - start_s, allowed);
}

MomentFields Solver::moments(int group, MomentCount count) {
  const ThreadLimit limit = best_threads();
  MomentFields fields = envelope(group, count);
  leave_frame(needs_.frame, block_, clock_.time_s(), fields);
  return fields;
}

MomentFields Solver::total_moments(MomentCount count) {
  MomentFields total = moments(0, count);
  for (int group = 1; group < groups_; ++group) {
    total += moments(group, count);
  }
  return total;
}

}  // namespace moa
