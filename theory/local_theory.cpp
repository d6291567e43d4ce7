#include "theory/local_theory.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/problem/local_case.hpp"

namespace moa {
namespace {

double initial_total_per_cm3(const Case& gas) {
  double total = 0;
  for (int flavor = 0; flavor < gas.flavors; ++flavor) {
    total += gas.density_per_cm3(neutrino, flavor) + gas.density_per_cm3(antineutrino, flavor);
  }
  return total;
}

/// √(I_small I_large) of the best flavor pair, which is about the growth rate of its fast modes.
double promise_per_cm(const Case& gas) {
  double best = 0;
  for (int pair = 0; pair < pair_count(gas.flavors); ++pair) {
    const theory::Crossing crossing = theory::find_crossing(theory::lepton_distribution(gas, pair));
    best = std::max(best, std::sqrt(crossing.small_side_per_cm * crossing.large_side_per_cm));
  }
  return best;
}

/// The cheap test for a crossing is made at many places, so that a thin layer is not missed.
std::vector<ProfilePlace> places_to_test(const Case& setup, const ProfileOnGrid& places) {
  return places.telling_places(setup.profile->is_by_cell() ? 4096 : 513);
}

/// A search for the fastest mode is costly, and so there are few. One is at the most promising of
/// the tested places.
std::vector<ProfilePlace> places_to_search(const Case& setup, const ProfileOnGrid& places,
                                           std::size_t axes) {
  std::vector<ProfilePlace> chosen = places.telling_places(axes > 1 ? 9 : 17);
  if (!setup.gas_varies()) {
    return chosen;
  }
  LocalCase local(setup);
  ProfilePlace best = chosen.front();
  double best_per_cm = 0;
  for (const ProfilePlace& place : places_to_test(setup, places)) {
    if (const double promise = promise_per_cm(local.at(place)); promise > best_per_cm) {
      best = place;
      best_per_cm = promise;
    }
  }
  if (const auto next = std::ranges::lower_bound(chosen, best);
      next == chosen.end() || *next != best) {
    chosen.insert(next, best);
  }
  return chosen;
}

LocalMode mode_of_gas(const Case& gas, const theory::Wavevectors& wavevectors) {
  if (initial_total_per_cm3(gas) == 0) {
    return {};
  }
  const Forecast forecast = forecast_fastest(gas, wavevectors);
  const theory::Crossing& crossing = forecast.linear.crossing();
  return {{}, crossing.exists, crossing.depth(), forecast.peak};
}

}  // namespace

std::optional<double> deepest_local_crossing(const Case& setup) {
  if (!setup.gas_varies()) {
    return theory::deepest_crossing(setup);
  }
  LocalCase local(setup);
  std::optional<double> depth;
  for (const ProfilePlace& place : places_to_test(setup, ProfileOnGrid(setup, make_grid(setup)))) {
    depth = std::max(depth, theory::deepest_crossing(local.at(place)));
  }
  return depth;
}

LocalTheory local_theory(const Case& setup, const theory::Wavevectors& wavevectors) {
  LocalCase local(setup);
  LocalTheory found{.note = "Theory is local: it is that of the initial gas in a periodic box."};
  ProfilePlace fastest;
  // Matter changes a growth rate only through the vacuum term.
  const bool varies =
      setup.gas_varies() || setup.collisions_vary() || (setup.matter_varies() && setup.vacuum);
  if (varies && theory::coupling_cm2(setup) > 0) {
    const ProfileOnGrid places(setup, make_grid(setup));
    std::pair<double, double> best{-1, 0};  // the growth rate, and then the density
    for (const ProfilePlace& place : places_to_search(setup, places, wavevectors.axes.size())) {
      const Case& gas = local.at(place);
      LocalMode& here = found.places.emplace_back(mode_of_gas(gas, wavevectors));
      here.position_cm = places.position_cm(place);
      if (const std::pair rank(here.mode.growth_rate_per_s, initial_total_per_cm3(gas));
          rank > best) {
        best = rank;
        fastest = place;
      }
    }
    found.note = fmt::format(
        "Theory is local: it is that of the initial gas at {}, the {} of {} places, in a periodic "
        "box. Streaming can make a crossing that the initial gas lacks.",
        places.describe(fastest), best.first > 0 ? "most unstable" : "densest",
        found.places.size());
  }
  if (const Case& gas = local.at(fastest); initial_total_per_cm3(gas) > 0) {
    found.fastest = gas;
  } else {
    found.note = "The box starts without neutrinos, so linear theory says nothing of it.";
  }
  return found;
}

}  // namespace moa
