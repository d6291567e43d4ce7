#include "comparison/metrics/resolution_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "simulation/setup/automatic_setup.hpp"

namespace moa {
namespace {

/// The wavevector of the strongest recorded mode at a sample.
Vector3 strongest_wave_per_cm(const Spectra& spectra, std::size_t sample) {
  const std::size_t modes = spectra.mode_k_per_cm.size();
  const auto amplitudes = std::span(spectra.mode_log_amplitude).subspan(sample * modes, modes);
  return spectra.mode_k_per_cm[std::ranges::max_element(amplitudes) - amplitudes.begin()];
}

void warn_about_fastest_mode(const Case& setup, const SolverNeeds& needs, const Spectra& spectra,
                             Measurement& metrics) {
  if (!metrics.growth || !metrics[Metric::k_max]) {
    return;
  }
  const Grid& grid = needs.grid;
  const double k = *metrics[Metric::k_max];
  const double cells_per_wave =
      needs.follows_band()
          ? grid.cells_in_wave(strongest_wave_per_cm(spectra, metrics.growth->last))
          : 2 * std::numbers::pi / k / grid.smallest_spacing_cm();
  if (cells_per_wave < needs.fewest_cells_in_wave()) {
    metrics.warnings.push_back(
        fmt::format("The fastest mode has only {:.1f} cells in a wavelength. Raise {}.",
                    cells_per_wave, advice_on_cells(setup)));
  }
  if (setup.perturbation.kind != PerturbationKind::mode &&
      k * grid.longest_side_cm() < 3 * std::numbers::pi) {
    metrics.warnings.emplace_back(
        "The fastest mode is as long as the box, or uniform. A larger box may hold a faster one.");
  }
}

/// The mean power of the modes with under three cells in a wave, over that of the modes with eight
/// or more. Both are summed over the first `samples`, so the times of strong coherence count most.
double short_wave_share(const Grid& grid, const Spectra& spectra, std::size_t samples) {
  struct Mean {
    double sum = 0;
    int count = 0;
  };
  Mean shortest;
  Mean longest;
  const std::size_t modes = spectra.mode_k_per_cm.size();
  for (std::size_t mode = 0; mode < modes; ++mode) {
    const Vector3 offset = spectra.mode_k_per_cm[mode] - grid.carrier_per_cm;
    const double cells = grid.cells_in_wave(spectra.mode_k_per_cm[mode]);
    // Only the lines through the carrier are recorded out to the shortest waves.
    const bool on_line = std::ranges::count(grid.nearest_periodic(offset), 0.0) >= 2;
    if (!on_line || (cells >= 3 && cells < 8)) {
      continue;
    }
    Mean& mean = cells < 3 ? shortest : longest;
    ++mean.count;
    for (std::size_t i = mode; i < std::min(samples, spectra.samples()) * modes; i += modes) {
      mean.sum += std::exp(2.0 * spectra.mode_log_amplitude[i]);
    }
  }
  return shortest.count > 0 && longest.sum > 0
             ? (shortest.sum / shortest.count) / (longest.sum / longest.count)
             : 0;
}

/// The high-order schemes hardly damp short waves, so a grid that is too coarse shows in them. Long
/// after saturation they can fill up without moving the asymptote.
void warn_about_short_waves(const Case& setup, const Grid& grid, const History& history,
                            Measurement& metrics) {
  constexpr double largest_quiet_share = 0.1;
  constexpr double saturation_times = 3;
  if (metrics.status != Status::saturated) {
    return;
  }
  const std::vector<double> time_s = history.series.column("t_s");
  const auto samples = static_cast<std::size_t>(
      std::ranges::upper_bound(time_s, saturation_times * *metrics[Metric::saturation_time]) -
      time_s.begin());
  if (short_wave_share(grid, history.spectra, samples) > largest_quiet_share) {
    metrics.warnings.push_back(fmt::format(
        "Power piles up at the grid's shortest waves, so the state after saturation is not "
        "resolved. Raise {}.",
        advice_on_cells(setup)));
  }
}

}  // namespace

void warn_about_resolution(const Case& setup, const SolverNeeds& needs, const History& history,
                           Measurement& metrics) {
  warn_about_fastest_mode(setup, needs, history.spectra, metrics);
  if (needs.high_order && metrics.has_fourier_modes) {
    warn_about_short_waves(setup, needs.grid, history, metrics);
  }
}

}  // namespace moa
