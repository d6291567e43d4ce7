#include "theory/subgrid/density_mixing.hpp"

#include <algorithm>

namespace moa::theory {
namespace {

using Changes = std::array<double, max_flavors>;

/// What each flavor gains, as neutrinos and as antineutrinos alike.
Changes density_changes(const GasMoments& gas, DensityRule rule) {
  Changes sums{};
  Changes leptons{};
  for (int flavor = 0; flavor < max_flavors; ++flavor) {
    sums[flavor] =
        gas[neutrino][flavor].density_per_cm3 + gas[antineutrino][flavor].density_per_cm3;
    leptons[flavor] =
        gas[neutrino][flavor].density_per_cm3 - gas[antineutrino][flavor].density_per_cm3;
  }
  const double total = sums[0] + sums[1] + sums[2];
  const double electron = rule(total, leptons[0], leptons[1] + leptons[2]);
  Changes changes{};
  double reach = 1;
  for (int flavor = 0; flavor < max_flavors; ++flavor) {
    changes[flavor] = ((flavor == 0 ? electron : (total - electron) / 2) - sums[flavor]) / 2;
    const double rarer =
        std::min(gas[neutrino][flavor].density_per_cm3, gas[antineutrino][flavor].density_per_cm3);
    if (changes[flavor] < -rarer) {
      reach = std::min(reach, -rarer / changes[flavor]);
    }
  }
  return reach * changes;
}

}  // namespace

double maximal_electron_flavor(double total, double /*electron_leptons*/,
                               double /*heavy_leptons*/) {
  return total / 3;
}

double equilibrium_electron_flavor(double total, double electron_leptons, double heavy_leptons) {
  const double square = 4 * total * total + 12 * electron_leptons * electron_leptons -
                        3 * heavy_leptons * heavy_leptons;
  return (std::sqrt(square) - total) / 3;
}

GasMoments mix_densities(const GasMoments& gas, DensityRule rule) {
  const Changes changes = density_changes(gas, rule);
  GasMoments mixed = gas;
  for (int kind = 0; kind < kind_count; ++kind) {
    SpeciesMoments lost;
    for (int flavor = 0; flavor < max_flavors; ++flavor) {
      lost.add(std::max(0.0, -changes[flavor]), gas[kind][flavor].flux_factor());
    }
    for (int flavor = 0; flavor < max_flavors; ++flavor) {
      SpeciesMoments& species = mixed[kind][flavor];
      species.add(std::max(changes[flavor], -species.density_per_cm3),
                  changes[flavor] > 0 ? lost.flux_factor() : species.flux_factor());
    }
  }
  return mixed;
}

}  // namespace moa::theory
