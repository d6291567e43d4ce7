#include "comparison/metrics/measured_dispersion.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace moa {
namespace {

class ModeFitter {
 public:
  /// Modes feel each other sooner than their sum shows it, so the window ends early in the
  /// metrics' own.
  ModeFitter(const History& history, const Measurement& metrics)
      : spectra_(history.spectra), time_s_(history.series.column("t_s")) {
    if (metrics.growth && metrics.has_fourier_modes && spectra_.samples() > metrics.growth->last) {
      last_ = metrics.growth->first + (metrics.growth->last - metrics.growth->first) / 3;
    }
    if (mode_count() == 0) {
      return;
    }
    const auto at_end = amplitudes_at(last_);
    strongest_ = static_cast<std::size_t>(std::ranges::max_element(at_end) - at_end.begin());
    // Products of three modes drive all others, by the square of the share of saturation. Without
    // saturation, the highest amplitude so far bounds that share.
    const double log_share = at_end[strongest_] - std::ranges::max(spectra_.mode_log_amplitude);
    log_driven_ = at_end[strongest_] + std::min(2 * log_share + 3, -3.0);
  }

  /// None if there are too few samples to fit.
  [[nodiscard]] std::size_t mode_count() const {
    return last_ < 5 ? 0 : spectra_.mode_k_per_cm.size();
  }
  [[nodiscard]] std::size_t strongest() const { return strongest_; }

  [[nodiscard]] std::optional<MeasuredMode> fit(std::size_t mode) const {
    std::vector<double> log_amplitude(last_ + 1);
    for (std::size_t sample = 0; sample <= last_; ++sample) {
      log_amplitude[sample] = amplitudes_at(sample)[mode];
    }
    const std::size_t first = last_ / 2;
    const GrowthFit line = fit_line(time_s_, log_amplitude, first, last_);
    const double rise = line.rate_per_s * (time_s_[last_] - time_s_[first]);
    const bool stands_out =
        log_amplitude[first] > log_amplitude[0] && log_amplitude[last_] > log_driven_;
    return stands_out && rise > 1 && line.scatter < 0.02 * rise
               ? std::optional(MeasuredMode{spectra_.mode_k_per_cm[mode], line})
               : std::nullopt;
  }

 private:
  [[nodiscard]] std::span<const float> amplitudes_at(std::size_t sample) const {
    return std::span(spectra_.mode_log_amplitude).subspan(sample * mode_count(), mode_count());
  }

  const Spectra& spectra_;
  std::vector<double> time_s_;
  std::size_t last_ = 0;
  std::size_t strongest_ = 0;
  double log_driven_ = 0;
};

}  // namespace

std::vector<MeasuredMode> measure_dispersion(const History& history, const Measurement& metrics) {
  const ModeFitter fitter(history, metrics);
  std::vector<MeasuredMode> modes;
  for (std::size_t mode = 0; mode < fitter.mode_count(); ++mode) {
    if (const std::optional<MeasuredMode> measured = fitter.fit(mode)) {
      modes.push_back(*measured);
    }
  }
  return modes;
}

std::optional<MeasuredMode> strongest_mode(const History& history, const Measurement& metrics) {
  const ModeFitter fitter(history, metrics);
  return fitter.mode_count() > 0 ? fitter.fit(fitter.strongest()) : std::nullopt;
}

std::string dispersion_csv(const Case& setup, const History& history) {
  std::string csv = "k_x_per_cm,k_y_per_cm,k_z_per_cm,growth_rate_per_s,growth_rate_error_per_s\n";
  for (const auto& [k, fit] : measure_dispersion(history, measure(setup, history))) {
    csv += fmt::format("{},{},{}\n", fmt::join(k, ","), fit.rate_per_s, fit.error_per_s);
  }
  return csv;
}

}  // namespace moa
