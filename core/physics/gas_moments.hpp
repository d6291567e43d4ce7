// A gas without its coherences and its structure in space: N and F of each species.
#pragma once

#include "core/case/case.hpp"

namespace moa {

struct SpeciesMoments {
  double density_per_cm3 = 0;
  Vector3 flux_per_cm3{};

  /// Zero for an empty species.
  [[nodiscard]] Vector3 flux_factor() const {
    return density_per_cm3 > 0 ? (1 / density_per_cm3) * flux_per_cm3 : Vector3{};
  }

  void add(double added_per_cm3, const Vector3& mean_velocity) {
    density_per_cm3 += added_per_cm3;
    flux_per_cm3 = flux_per_cm3 + added_per_cm3 * mean_velocity;
  }
};

using GasMoments = PerSpecies<SpeciesMoments>;

/// Summed over the energy groups.
inline GasMoments initial_moments(const Case& setup) {
  GasMoments gas{};
  for (const EnergyGroup& group : setup.groups) {
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int flavor = 0; flavor < setup.flavors; ++flavor) {
        const Species& species = group.species[kind][flavor];
        gas[kind][flavor].add(species.density_per_cm3, species.flux_factor);
      }
    }
  }
  return gas;
}

}  // namespace moa
