#include "comparison/metrics/rise.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace moa {
namespace {

/// Beats between stable modes raise the coherence by a few times, but not by this much.
constexpr double least_rise = 10;

/// Shares of the total density: where modes begin to feel each other, and the smallest amplitude at
/// which a peak is taken for saturation without waiting for the growth to stay away.
constexpr double linear_up_to = 1e-2;
constexpr double nonlinear_from = 1e-3;

class RiseFinder {
 public:
  RiseFinder(const Signals& signals, const MetricOptions& options)
      : signals_(signals),
        options_(options),
        t_(signals.time_s),
        a_(signals.coherence),
        log_a_(a_.size()),
        highest_(std::ranges::max(a_)) {
    std::ranges::transform(a_, log_a_.begin(), [](double a) {
      return std::log(std::max(a, std::numeric_limits<double>::min()));
    });
  }

  [[nodiscard]] Rise find() const {
    if (!signals_.can_be_unstable || !(highest_ > least_rise * a_.front())) {
      return without_instability();
    }
    const std::optional<std::size_t> peak = first_peak();
    const std::size_t top = peak.value_or(a_.size() - 1);
    // The status does not depend on the window that the user chose.
    const MetricOptions standard;
    const std::optional<GrowthFit> probe =
        peak ? fit_between(standard.fit_from * a_[top], standard.fit_to * a_[top], top)
             : latest_fit(0);
    if (!is_instability(probe, top)) {
      return without_instability();
    }
    const bool growth_has_ceased = probe && (t_.back() - t_[top]) * probe->rate_per_s > 3;
    return peak && (a_[top] > nonlinear_from * signals_.density_scale() || growth_has_ceased)
               ? saturated(top)
               : growing();
  }

 private:
  [[nodiscard]] std::optional<std::size_t> first_peak() const {
    for (std::size_t i = 1; i + 1 < a_.size(); ++i) {
      if (a_[i] >= highest_ / 2 && a_[i] >= a_[i - 1] && a_[i] > a_[i + 1]) {
        return i;
      }
    }
    return std::nullopt;
  }

  /// Over the last unbroken run of samples from `low` to `high`, up to sample `top`.
  [[nodiscard]] std::optional<GrowthFit> fit_between(double low, double high,
                                                     std::size_t top) const {
    std::size_t last = top;
    while (last > 0 && a_[last] > high) {
      --last;
    }
    std::size_t first = last;
    while (first > 0 && a_[first - 1] >= low && a_[first - 1] <= high) {
      --first;
    }
    return last - first >= 2 && a_[last] >= low ? std::optional(fit_line(t_, log_a_, first, last))
                                                : std::nullopt;
  }

  /// Without a peak: as wide a window, ending where the run or its linear phase ends.
  [[nodiscard]] std::optional<GrowthFit> latest_fit(double floor) const {
    const double high = std::min(highest_, linear_up_to * signals_.density_scale());
    return fit_between(std::max(floor, high * options_.fit_from / options_.fit_to), high,
                       a_.size() - 1);
  }

  /// A power of t, as in vacuum, climbs the lower half of a window much faster than the upper.
  [[nodiscard]] bool is_straight(const GrowthFit& fit) const {
    const double half = (log_a_[fit.last] - log_a_[fit.first]) / 2;
    std::size_t above = fit.first + 1;
    while (above < fit.last && log_a_[above] < log_a_[fit.first] + half) {
      ++above;
    }
    const double share =
        (log_a_[fit.first] + half - log_a_[above - 1]) / (log_a_[above] - log_a_[above - 1]);
    const double middle_s = std::lerp(t_[above - 1], t_[above], share);
    return t_[fit.last] - middle_s < 2 * (middle_s - t_[fit.first]);
  }

  [[nodiscard]] static bool is_clean(const GrowthFit& fit) {
    return fit.rate_per_s > 5 * fit.error_per_s && fit.scatter < 0.5;
  }

  [[nodiscard]] bool is_instability(const std::optional<GrowthFit>& fit, std::size_t top) const {
    if (fit && is_clean(*fit) && is_straight(*fit) && a_[fit->last] > 3 * a_[fit->first]) {
      return true;
    }
    // The rise may lie between two samples. Only an instability or a vacuum term lifts the
    // coherence this far, and a vacuum term does so from the first sample on.
    const double seed = signals_.has_vacuum_term ? a_[std::min<std::size_t>(1, top)] : a_.front();
    const double far = signals_.has_vacuum_term ? 100.0 * static_cast<double>(top) : 100.0;
    return a_[top] > far * seed &&
           (a_[top] > nonlinear_from * signals_.density_scale() || a_[top] > 1e3 * far * seed);
  }

  void accept(const std::optional<GrowthFit>& fit, Rise& rise) const {
    if (!fit) {
      rise.no_fit_reason = fmt::format(
          "fewer than three samples lie in the fit window: lower time.sample_every_s{}",
          a_.front() > options_.fit_from * highest_ ? ", or perturbation.amplitude" : "");
    } else if (!is_clean(*fit)) {
      rise.no_fit_reason = "the coherence does not rise exponentially in the fit window";
    } else if (signals_.has_vacuum_term && fit->rate_per_s * (t_[fit->first] - t_.front()) < 2.5) {
      rise.no_fit_reason =
          "the vacuum term still drives the coherence in the fit window, so its slope is not a "
          "growth rate";
    } else {
      rise.fit = fit;
      if (!is_straight(*fit)) {
        rise.warnings.emplace_back(
            "The growth slows down within the fit window, so the growth rate depends on that "
            "window.");
      }
    }
  }

  [[nodiscard]] Rise saturated(std::size_t top) const {
    Rise rise{.status = Status::saturated, .peak = refine_peak(t_, a_, top)};
    accept(
        fit_between(options_.fit_from * rise.peak->value, options_.fit_to * rise.peak->value, top),
        rise);
    if (rise.fit && a_.front() > options_.fit_from * rise.peak->value / 3) {
      rise.warnings.emplace_back(
          "The fit window begins before the fastest modes stand out, so the growth rate is too "
          "low. Lower perturbation.amplitude.");
    }
    return rise;
  }

  [[nodiscard]] Rise growing() const {
    Rise rise{.status = Status::growing};
    const std::optional<GrowthFit> fit = latest_fit(least_rise * a_.front());
    if (highest_ < least_rise * least_rise * a_.front()) {
      rise.no_fit_reason = "the run ends before the fastest modes stand out: raise time.end_s";
      return rise;
    }
    accept(fit, rise);
    if (rise.fit) {
      rise.warnings.emplace_back(
          "The run ends before saturation, so the growth rate is fitted to the latest rise. Raise "
          "time.end_s.");
    }
    return rise;
  }

  [[nodiscard]] Rise without_instability() const {
    const auto [low, high] = std::ranges::minmax(signals_.electron);
    // Collisions change N_ee without any conversion, and can damp what the vacuum term drives. With
    // them, a coherence has to build up that is large enough to matter.
    const bool mixes =
        !signals_.has_sources() ||
        highest_ > std::max(2 * a_.front(), nonlinear_from * signals_.density_scale());
    const bool converts = mixes && high - low > linear_up_to * signals_.density_scale();
    const bool driven = mixes && signals_.has_vacuum_term && highest_ > least_rise * a_.front();
    Rise rise{.status = converts || driven ? Status::oscillating : Status::stable,
              .no_fit_reason = "the coherence has no exponential rise within the run"};
    if (converts && signals_.can_be_unstable && a_.front() > nonlinear_from * highest_ &&
        !signals_.has_vacuum_term) {
      rise.warnings.emplace_back(
          "Flavor changes, but the perturbation is too large for an exponential rise to show. "
          "Lower perturbation.amplitude.");
    }
    return rise;
  }

  const Signals& signals_;
  const MetricOptions& options_;
  const std::vector<double>& t_;
  const std::vector<double>& a_;
  std::vector<double> log_a_;
  double highest_;
};

}  // namespace

Peak refine_peak(std::span<const double> time_s, std::span<const double> values,
                 std::size_t index) {
  const double before = time_s[index] - time_s[index - 1];
  const double after = time_s[index + 1] - time_s[index];
  const double up = (values[index] - values[index - 1]) / before;
  const double down = (values[index + 1] - values[index]) / after;
  const double curvature = (down - up) / (before + after);
  const double slope = up + curvature * before;
  // Where a neighbour is far below, the samples do not resolve the peak and a parabola is a guess.
  if (curvature >= 0 || std::min(values[index - 1], values[index + 1]) < values[index] / 2) {
    return {time_s[index], values[index]};
  }
  return {time_s[index] - slope / (2 * curvature), values[index] - slope * slope / (4 * curvature)};
}

Rise find_rise(const Signals& signals, const MetricOptions& options) {
  return RiseFinder(signals, options).find();
}

}  // namespace moa
