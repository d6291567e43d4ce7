// The gas that a method leaves behind.
#pragma once

#include "core/base/by_name.hpp"
#include "core/physics/gas_moments.hpp"

namespace moa {

struct SpeciesState {
  double density_per_cm3 = 0;
  std::optional<Vector3> flux_factor{};  // none if a run's samples lack the fluxes

  /// Of a run: the standard deviations of N and F over the asymptote's window.
  std::optional<double> density_scatter_per_cm3{};
  std::optional<Vector3> flux_scatter_per_cm3{};

  [[nodiscard]] Vector3 flux_per_cm3() const { return density_per_cm3 * flux_factor.value(); }
};

/// By the keys of the species: e, ebar, x and xbar, or e, ebar, mu and so on.
using GasState = ByName<SpeciesState>;

inline GasState state_of(const GasMoments& gas, int flavors) {
  GasState state;
  for (int flavor = 0; flavor < flavors; ++flavor) {
    for (int kind = 0; kind < kind_count; ++kind) {
      const SpeciesMoments& species = gas[kind][flavor];
      state[species_name(flavors, kind, flavor)] = {species.density_per_cm3, species.flux_factor()};
    }
  }
  return state;
}

}  // namespace moa
