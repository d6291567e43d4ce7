#include "comparison/results/method_result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "comparison/metrics/final_state.hpp"
#include "comparison/metrics/measured_dispersion.hpp"
#include "comparison/metrics/resolution_warnings.hpp"
#include "comparison/metrics/settling.hpp"
#include "comparison/metrics/transport_metrics.hpp"
#include "simulation/setup/run_plan.hpp"

namespace moa {
namespace {

/// It is null if any seed lacks it.
void average_final_states(MethodResult& result) {
  std::vector<GasState> states;
  for (const MethodResult& run : result.runs) {
    if (!run.final_state) {
      result.final_state.reset();
      result.why_no_final_state = run.why_no_final_state;
      return;
    }
    states.push_back(*run.final_state);
  }
  result.final_state = mean_state(states);
}

void average_transport(MethodResult& result) {
  if (!result.transport) {
    return;
  }
  std::vector<Transport> seeds(result.runs.size());
  std::ranges::transform(result.runs, seeds.begin(), [](const MethodResult& run) {
    return run.transport.value_or(Transport());
  });
  result.transport = mean_transport(seeds);
  if (const std::optional<Flag> flag = unsteady_flag(*result.transport)) {
    result.raise(*flag);
  }
}

}  // namespace

MethodResult result_of_run(const Case& setup, const RunRecord& record) {
  const History& history = record.history;
  const SolverNeeds needs = with_grid_warning(setup, record.needs);
  const double time_s = history.series.at(history.series.rows() - 1, "t_s");
  Measurement metrics = measure(setup, history);
  metrics.set(Metric::steps, record.steps);
  metrics.set(Metric::stepping_time, record.stepping_s);
  metrics.warnings.insert(metrics.warnings.begin(), needs.warnings.begin(), needs.warnings.end());
  warn_about_resolution(setup, needs, history, metrics);
  if (setup.perturbation.in_flux) {
    metrics.warnings.emplace_back(
        "The growth, k_max, saturation and decoherence are those of F_ex, not N_ex: "
        "perturbation.in_flux is set.");
  }
  if (!record.finished) {
    metrics.warnings.push_back(
        fmt::format("The run stopped at {:.4g} s of {:.4g} s, so its metrics are provisional. `moa "
                    "resume` continues it.",
                    time_s, setup.time.end_s.value()));
  }
  MethodResult result{metrics, record.finished, time_s, setup.perturbation.seed, needs.grid.cells};
  if (const std::optional<MeasuredMode> mode = strongest_mode(history, metrics)) {
    result.strongest_mode = {mode->k_per_cm, mode->fit.rate_per_s, mode->fit.error_per_s};
    const MeasuredMode fastest =
        std::ranges::max(measure_dispersion(history, metrics), {},
                         [](const MeasuredMode& one) { return one.fit.rate_per_s; });
    result.fastest_mode = {fastest.k_per_cm, fastest.fit.rate_per_s, fastest.fit.error_per_s};
  }
  result.analytic = analytic_errors(setup, history, metrics);
  return result;
}

MethodResult evaluate(const Case& setup, const Method& method) {
  if (method.takes_steps()) {
    return result_of_run(setup, simulate(setup, method));
  }
  MethodResult result{method.estimate(setup)};
  result.set(Metric::steps, 0);
  result.set(Metric::stepping_time, 0);
  result.seed = setup.perturbation.seed;
  return result;
}

void average_over_seeds(Metric metric, MethodResult& result) {
  const std::vector<MethodResult>& runs = result.runs;
  const auto missing =
      std::ranges::find_if(runs, [&](const MethodResult& run) { return !run[metric]; });
  if (missing != runs.end()) {
    result.values[metric] = result.spread[metric] = std::nullopt;
    result.null_reasons[metric] = missing->null_reasons[metric];
    return;
  }
  // Measured from the first, equal values give exactly that value and no spread.
  const auto count = static_cast<double>(runs.size());
  const double first = *runs.front()[metric];
  double mean = 0;
  double variance = 0;
  for (const MethodResult& run : runs) {
    mean += (*run[metric] - first) / count;
  }
  for (const MethodResult& run : runs) {
    variance += std::pow(*run[metric] - first - mean, 2) / (count - 1);
  }
  result.set(metric, first + mean);
  result.spread[metric] = std::sqrt(variance);
}

MethodResult combine_seeds(const std::vector<MethodResult>& runs,
                           std::optional<double> lowest_survival) {
  MethodResult combined = runs.front();
  if (runs.size() == 1) {
    return combined;
  }
  combined.runs = runs;
  combined.warnings.clear();
  combined.flags.clear();
  for (const Metric metric : metrics_that_are(MetricRole::in_result)) {
    average_over_seeds(metric, combined);
  }
  average_final_states(combined);
  average_transport(combined);
  for (const MethodResult& run : runs) {
    for (const std::string& warning : run.other_warnings()) {
      add_once(combined.warnings, warning);
    }
    if (run.status == runs.front().status) {
      continue;
    }
    add_once(combined.warnings,
             "The seeds differ in status, so a metric that any of them lacks is null. The list "
             "\"runs\" has each seed.");
    if (combined.status == Status::saturated) {
      combined.status = run.status;
    }
  }
  // Some seed of many always drifts by chance, so it is their mean that must have settled.
  if (const std::optional<Flag> flag =
          combined.time_s ? settling_flag(combined, *combined.time_s, lowest_survival)
                          : std::nullopt) {
    combined.raise(*flag);
  }
  return combined;
}

}  // namespace moa
