// What one method found for a case: for one seed, or as the mean over several.
#pragma once

#include "comparison/metrics/analytic_errors.hpp"
#include "simulation/loop/simulate.hpp"

namespace moa {

/// A Fourier mode, and its own growth.
struct SingleMode {
  Vector3 k_per_cm{};
  double growth_rate_per_s = 0;
  double growth_rate_error_per_s = 0;
};

struct MethodResult : Metrics {
  bool finished = true;
  std::optional<double> time_s{};  // of the last sample
  std::optional<std::int64_t> seed{};
  std::optional<Index3> cells{};
  std::optional<SingleMode> strongest_mode{};  // the one with the largest amplitude, which leads
  std::optional<SingleMode> fastest_mode{};
  std::optional<AnalyticErrors> analytic{};

  /// With several seeds, the metrics are their means and the rest is the first seed's.
  std::vector<MethodResult> runs{};
  MetricValues spread{};  // the standard deviation

  bool predates_flags = false;  // stored by a release that raised none

  [[nodiscard]] const MethodResult& first_seed() const {
    return runs.empty() ? *this : runs.front();
  }
};

MethodResult result_of_run(const Case& setup, const RunRecord& record);

/// From a complete case to its metrics, in memory and by any method.
MethodResult evaluate(const Case& setup, const Method& method);

/// Sets one metric and its spread from `result.runs`. It is null if any seed lacks it.
void average_over_seeds(Metric metric, MethodResult& result);

MethodResult combine_seeds(const std::vector<MethodResult>& runs,
                           std::optional<double> lowest_survival = {});

}  // namespace moa
