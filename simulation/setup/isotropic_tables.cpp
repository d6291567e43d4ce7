#include "simulation/setup/isotropic_tables.hpp"

#include <algorithm>

#include "core/physics/angular_shape.hpp"

namespace moa {
namespace {

/// Its flux must vanish, since a small one can decide a crossing. Its pressure may be rough.
bool is_isotropic_table(const Species& species) {
  constexpr double largest_flux = 1e-6;
  constexpr double largest_stress = 0.01;
  std::array<Vector3, 3> stress{{{-1.0 / 3, 0, 0}, {0, -1.0 / 3, 0}, {0, 0, -1.0 / 3}}};
  for (const auto& [velocity, weight] : discrete_directions(species)) {
    for (int i = 0; i < 3; ++i) {
      stress[i] = stress[i] + (weight * velocity[i]) * velocity;
    }
  }
  return norm(species.flux_factor) < largest_flux &&
         std::ranges::all_of(stress, [](const Vector3& row) { return norm(row) < largest_stress; });
}

}  // namespace

std::string smooth_isotropic_tables(Case& setup) {
  if (!setup.has_collisions() || !setup.domain.cells.empty()) {
    return "";
  }
  bool has_one = false;
  for (EnergyGroup& group : setup.groups) {
    for (auto& kind : group.species) {
      for (Species& species : kind) {
        if (is_isotropic_table(species)) {
          species.shape.reset();
          species.flux_factor = {};
          has_one = true;
        }
      }
    }
  }
  return has_one ? " Its isotropic tables were made smooth, which keeps them in equilibrium." : "";
}

}  // namespace moa
