#include "theory/forecast.hpp"

#include <fmt/format.h>

#include "core/base/rounding.hpp"

namespace moa {

std::array<bool, 3> planned_axes(const Domain& domain) {
  std::array<bool, 3> active{};
  for (int axis = 0; axis < 3; ++axis) {
    active[axis] = domain.cells.size() == 3 ? domain.cells[axis] > 1
                                            : axis >= 3 - domain.dimensions &&
                                                  (domain.cells.empty() || domain.cells[0] > 1);
  }
  return active;
}

theory::Wavevectors planned_span(const Domain& domain) {
  theory::Wavevectors span;
  for (int axis = 0; axis < 3; ++axis) {
    if (planned_axes(domain)[axis]) {
      span.axes.push_back(theory::Wavevectors::all().axes[axis]);
    }
  }
  return span;
}

theory::Wavevectors planned_wavevectors(const Case& setup) {
  const Domain& domain = setup.domain;
  if (setup.vacuum && setup.perturbation.amplitude == 0) {
    return theory::Wavevectors::only({});
  }
  if (setup.perturbation.kind == PerturbationKind::mode) {
    return theory::Wavevectors::only(setup.perturbation.k_per_cm);
  }
  if (!domain.cells.empty() && !domain.length_cm.empty() && !domain.automatic_carrier) {
    return theory::Wavevectors::modes_of(make_grid(setup));
  }
  return planned_span(domain);
}

Forecast forecast_fastest(const Case& setup, const theory::Wavevectors& wavevectors) {
  const auto forecast = [&](int pair) {
    Forecast result{theory::LinearTheory(setup, pair, theory::symmetry_of_directions(setup)), pair};
    result.peak = result.linear.multi_angle_peak(wavevectors);
    return result;
  };
  Forecast best = forecast(0);
  for (int pair = 1; pair < pair_count(setup.flavors); ++pair) {
    if (Forecast other = forecast(pair);
        other.peak.growth_rate_per_s > 1.001 * best.peak.growth_rate_per_s) {
      best = std::move(other);
    }
  }
  return best;
}

double two_digits(double value) { return rounded_to_digits(value, 2); }

}  // namespace moa
