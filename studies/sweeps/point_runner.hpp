// From a point of a sweep to its record.
#pragma once

#include <condition_variable>
#include <mutex>

#include "studies/sweeps/point_record.hpp"
#include "studies/sweeps/sweep_plan.hpp"

namespace moa {

/// The folder of a sweep's directory that holds the runs which are kept.
inline constexpr const char* kept_runs_folder = "runs";

/// One serves all workers of a rank.
class PointRunner {
 public:
  /// The plan must outlive it. `memory_bytes` is what the rank's runs may take together.
  PointRunner(const SweepPlan& plan, std::filesystem::path directory, double memory_bytes);

  /// A point that is refused or fails gets a record with its reason. Only a failed write throws,
  /// and an interruption. The caller must have the turn (core/compute/side_by_side.hpp).
  PointRecord run(int index);

  /// A rough figure for the point, in seconds on one core. Its set-up is made and timed.
  [[nodiscard]] double cost_s(int index) const;

 private:
  class Reservation;

  /// Whether the point needs a box and times, and not only its gas.
  [[nodiscard]] bool needs_setup(const Case& setup, bool crosses) const;
  void run_methods(const Case& given, PointRecord& record);
  [[nodiscard]] Result run_and_keep(RunRequest request) const;

  const SweepPlan& plan_;
  std::filesystem::path directory_;
  double memory_bytes_;

  std::mutex mutex_;  // guards the next two
  std::condition_variable freed_;
  double reserved_bytes_ = 0;
};

}  // namespace moa
