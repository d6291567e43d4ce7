#include "theory/weaker_coupling.hpp"

#include <cmath>

#include "theory/forecast.hpp"

namespace moa {
namespace {

/// Of the fastest flavor pair. Zero if any pair has a crossing.
double homogeneous_growth_per_s(const Case& setup) {
  double fastest_per_s = 0;
  for (int pair = 0; pair < pair_count(setup.flavors); ++pair) {
    const theory::LinearTheory linear(setup, pair, theory::symmetry_of_directions(setup));
    if (linear.crossing().exists) {
      return 0;
    }
    fastest_per_s = std::max(fastest_per_s, linear.multi_angle({}).growth_rate_per_s);
  }
  return fastest_per_s;
}

}  // namespace

std::optional<WeakerCoupling> weakest_coupling_that_keeps_growth(const Case& setup) {
  constexpr double largest_change = 0.015;
  constexpr int most_decades = 12;
  const double own_per_s =
      theory::coupling_cm2(setup) > 0 && setup.has_collisions() && !setup.is_structured_box()
          ? homogeneous_growth_per_s(setup)
          : 0;
  if (own_per_s <= 0) {
    return std::nullopt;
  }
  std::optional<WeakerCoupling> weakest;
  Case trial = setup;
  for (int decade = 1; decade <= most_decades; ++decade) {
    for (const double digit : {5, 2, 1}) {
      trial.self_interaction_scale =
          two_digits(setup.self_interaction_scale * digit * std::pow(10.0, -decade));
      const double growth_per_s = homogeneous_growth_per_s(trial);
      if (std::abs(growth_per_s / own_per_s - 1) > largest_change) {
        return weakest;
      }
      weakest = {trial.self_interaction_scale, growth_per_s, own_per_s};
    }
  }
  return weakest;
}

}  // namespace moa
