#include "comparison/metrics/settling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace moa {
namespace {

/// A drift of this size, kept up, would move the asymptote by under 0.02 in a run four times as
/// long.
constexpr double negligible_drift = 0.008;

/// Later on, the survival wanders about its mean, and a line through it has a slope by chance.
constexpr double drift_by_chance_per_scatter = 0.75;

/// For this many e-folds after saturation, the survival swings about a level that is still sinking.
/// The swings can hide the drift, so until then they count against a run.
constexpr double ringing_e_folds = 60;
constexpr double negligible_ringing = 0.015;

bool may_still_ring(const Metrics& metrics, double end_s) {
  constexpr double usual_e_folds_to_saturation = 18;
  const std::optional<double> saturation_s = metrics[Metric::saturation_time];
  if (!saturation_s) {
    return false;
  }
  const double rate_per_s =
      metrics[Metric::growth_rate].value_or(usual_e_folds_to_saturation / *saturation_s);
  return (end_s - *saturation_s) * rate_per_s < ringing_e_folds;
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

std::optional<Flag> settling_flag(const Metrics& metrics, double end_s) {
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
  if (std::abs(*drift) > std::max(negligible_drift, drift_by_chance_per_scatter * scatter)) {
    return flag(fmt::format(
        "The survival has not settled: it still {} by {:.3f} over the last half of the run. Raise "
        "time.end_s.",
        *drift < 0 ? "falls" : "rises", std::abs(*drift)));
  }
  if (may_still_ring(metrics, end_s) && std::abs(*drift) + scatter > negligible_ringing) {
    return flag(fmt::format(
        "The survival has not settled: so soon after saturation it still swings by {:.3f}. Raise "
        "time.end_s.",
        scatter));
  }
  return std::nullopt;
}

}  // namespace moa
