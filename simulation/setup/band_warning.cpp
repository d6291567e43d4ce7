#include "simulation/setup/band_warning.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>

#include "simulation/setup/automatic_setup.hpp"
#include "theory/band.hpp"

namespace moa {

std::string band_warning(const Case& setup, const SolverNeeds& needs,
                         const theory::LinearTheory& linear) {
  const Grid& grid = needs.grid;
  const bool seeded = setup.perturbation.kind == PerturbationKind::mode;
  if (grid.dimensions() == 0 || setup.perturbation.amplitude == 0) {
    return "";
  }
  const theory::Wavevectors wanted =
      seeded ? theory::Wavevectors::only(setup.perturbation.k_per_cm) : planned_span(setup.domain);
  const Forecast forecast{linear, 0, linear.multi_angle_peak(wanted)};
  if (!forecast.peak.unstable()) {
    return "";
  }
  const Vector3& peak = forecast.peak.k_per_cm;
  const double cells = grid.cells_in_wave(peak);
  // Of two equal peaks the grid needs only one.
  const auto resolves_another = [&] {
    const theory::Mode on_grid = linear.multi_angle_peak(theory::Wavevectors::modes_of(grid));
    return on_grid.growth_rate_per_s > 0.97 * forecast.peak.growth_rate_per_s &&
           grid.cells_in_wave(on_grid.k_per_cm) >= needs.fewest_cells_in_wave();
  };
  if (cells < needs.fewest_cells_in_wave() && (seeded || !resolves_another())) {
    return fmt::format(
        "The grid is too coarse for the unstable band: its fastest mode, k = ({:.3g}) /cm, has "
        "{:.1f} cells in a wavelength. Raise {}{}.",
        fmt::join(peak, ", "), cells, advice_on_cells(setup),
        setup.vacuum ? "" : ", or set a domain.carrier_per_cm near that mode");
  }
  // Saturation needs room beside the band: the grid's modes must span more than it.
  constexpr double fewest_widths = 1.5;
  for (int axis = 0; axis < 3 && !seeded; ++axis) {
    const double span_per_cm = 2 * std::numbers::pi / grid.spacing_cm(axis);
    const double width_per_cm =
        grid.active(axis) ? band_width_per_cm(forecast, theory::Wavevectors::all().axes[axis]) : 0;
    if (span_per_cm < fewest_widths * width_per_cm) {
      return fmt::format(
          "The grid is too coarse for the unstable band, which is {:.3g} /cm wide along {}. Use at "
          "least {:.0f} cells there.",
          width_per_cm, "xyz"[axis],
          std::ceil(grid.cells[axis] * fewest_widths * width_per_cm / span_per_cm));
    }
  }
  return "";
}

}  // namespace moa
