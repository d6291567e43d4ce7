#include "comparison/metrics/settling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace moa {
namespace {

/// A drift of this size, kept up, would move the asymptote by under 0.02 in a run four times as
/// long.
constexpr double negligible_drift = 0.008;

/// Later on, the survival wanders about its mean, and a line through it has a slope by chance.
constexpr double drift_by_chance_per_scatter = 0.75;

/// For many e-folds after saturation, the survival swings about a level that is still sinking. The
/// swings can hide the drift, so until then they count against a run.
struct Ringing {
  double e_folds;
  double negligible;  // as the sum of drift and scatter
};

bool still_rings(const Metrics& metrics, double end_s, const Ringing& ringing) {
  constexpr double usual_e_folds_to_saturation = 18;
  const std::optional<double> saturation_s = metrics[Metric::saturation_time];
  if (!saturation_s) {
    return false;
  }
  const double rate_per_s =
      metrics[Metric::growth_rate].value_or(usual_e_folds_to_saturation / *saturation_s);
  const double swing = std::abs(metrics[Metric::asymptotic_survival_drift].value_or(0)) +
                       metrics[Metric::asymptotic_survival_scatter].value_or(0);
  return (end_s - *saturation_s) * rate_per_s < ringing.e_folds && swing > ringing.negligible;
}

}  // namespace

std::optional<double> late_drift(const Signals& signals) {
  const std::vector<double>& t = signals.time_s;
  const double half_s = (t.back() - t.front()) / 2;
  const auto first =
      static_cast<std::size_t>(std::ranges::lower_bound(t, t.front() + half_s) - t.begin());
  if (t.size() < first + 3) {
    return std::nullopt;
  }
  return fit_line(t, signals.electron, first, t.size() - 1).rate_per_s * half_s /
         signals.electron.front();
}

std::optional<double> lowest_survival(const Case& setup) {
  const double electron = setup.density_per_cm3(neutrino, 0);
  if (setup.has_collisions() || setup.vacuum || setup.is_structured_box() || electron == 0) {
    return std::nullopt;
  }
  double all_flavors = 0;
  for (int flavor = 0; flavor < setup.flavors; ++flavor) {
    all_flavors += setup.density_per_cm3(neutrino, flavor);
  }
  return all_flavors / setup.flavors / electron;
}

std::optional<Flag> settling_flag(const Metrics& metrics, double end_s,
                                  std::optional<double> lowest) {
  // Under the vacuum term alone, the asymptote is the mean of an oscillation that never ends.
  if (!metrics[Metric::asymptotic_survival] || metrics.status == Status::oscillating) {
    return std::nullopt;
  }
  const auto flag = [](const std::string& finding) {
    return Flag{FlagKind::not_settled, {Metric::asymptotic_survival}, finding};
  };
  const std::optional<double> drift = metrics[Metric::asymptotic_survival_drift];
  if (!drift) {
    return flag(
        "The run has too few samples to show that the survival has settled. Lower "
        "time.sample_every_s.");
  }
  const double scatter = metrics[Metric::asymptotic_survival_scatter].value_or(0);
  const bool has_landed =
      *drift < 0 && lowest &&
      std::abs(*metrics[Metric::asymptotic_survival] - *lowest) < negligible_drift;
  if (!has_landed &&
      std::abs(*drift) > std::max(negligible_drift, drift_by_chance_per_scatter * scatter)) {
    return flag(fmt::format(
        "The survival has not settled: it still {} by {:.3f} over the last half of the run. Raise "
        "time.end_s.",
        *drift < 0 ? "falls" : "rises", std::abs(*drift)));
  }
  if (still_rings(metrics, end_s, {.e_folds = 60, .negligible = 0.015})) {
    return flag(fmt::format(
        "The survival has not settled: so soon after saturation it still swings by {:.3f}. Raise "
        "time.end_s.",
        scatter));
  }
  return std::nullopt;
}

void blame_sinking_on_directions(Metrics& metrics, double end_s, const std::string& what_to_raise) {
  constexpr double e_folds_of_transient = 15;
  constexpr double largest_scatter_per_drift = 0.25;  // a straight line has 0.14
  const auto flag = std::ranges::find(metrics.flags, FlagKind::not_settled, &Flag::kind);
  const double fall = -metrics[Metric::asymptotic_survival_drift].value_or(0);
  const double late_e_folds = (end_s / 2 - metrics[Metric::saturation_time].value_or(end_s)) *
                              metrics[Metric::growth_rate].value_or(0);
  if (flag == metrics.flags.end() || late_e_folds < e_folds_of_transient ||
      metrics[Metric::asymptotic_survival_scatter] > largest_scatter_per_drift * fall) {
    return;
  }
  const std::string reason = fmt::format(
      "The survival has not settled: long after saturation it still sinks steadily, by {:.3f} over "
      "the last half of the run. The noise of too few directions does that. Raise {} fourfold.",
      fall, what_to_raise);
  std::ranges::replace(metrics.warnings, std::exchange(flag->reason, reason), reason);
}

bool is_average_short(const Metrics& metrics, double end_s) {
  return still_rings(metrics, end_s, {.e_folds = 130, .negligible = 0.01});
}

}  // namespace moa
