#include "core/problem/problem.hpp"

#include "core/physics/hamiltonian.hpp"
#include "core/problem/local_case.hpp"

namespace moa {

InitialState::InitialState(const Case& setup)
    : uniform(setup.domain.geometry == Geometry::cartesian && !setup.gas_varies()),
      perturbation(setup.perturbation) {
  for (const EnergyGroup& group : setup.groups) {
    Moments& moments = groups.emplace_back();
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int a = 0; a < setup.flavors; ++a) {
        const Species& species = group.species[kind][a];
        for (int m = 0; m < 4; ++m) {
          moments[m][kind][a] = species.density_per_cm3 * (m == 0 ? 1 : species.flux_factor[m - 1]);
        }
      }
    }
  }
}

Background::Background(const Case& setup)
    : matter_varies(setup.matter_varies()), collisions_vary(setup.collisions_vary()) {
  if (setup.vacuum) {
    for (int group = 0; group < setup.group_count(); ++group) {
      vacuum.push_back(vacuum_hamiltonian(setup, group));
    }
  }
  if (setup.matter) {
    matter = matter_hamiltonian(setup);
  }
  if (setup.has_collisions()) {
    collisions = collision_rates(setup);
  }
}

PackedMatrix Background::hamiltonian(int species) const {
  return linear_hamiltonian(vacuum.empty() ? PackedMatrix{} : vacuum[species / kind_count],
                            matter.value_or(PackedMatrix{}), species % kind_count);
}

Boundary::Boundary(const Case& setup) : is_open_box(setup.domain.has_open_faces()) {
  if (setup.domain.geometry == Geometry::spherical) {
    for (int group = 0; group < setup.group_count(); ++group) {
      inflow_per_cm3.push_back(initial_density(setup, group, neutrino));
      inflow_per_cm3.push_back(initial_density(setup, group, antineutrino));
    }
  }
}

Problem::Problem(const Case& given)
    : setup(given), initial(given), background(given), boundary(given) {
  require_profile_values(given);
}

std::vector<CollisionRates> Problem::telling_collision_rates() const {
  if (!background.collisions_vary) {
    return background.collisions;
  }
  std::vector<CollisionRates> all;
  for (const Case& local : telling_cases(setup)) {
    std::ranges::move(collision_rates(local), std::back_inserter(all));
  }
  return all;
}

PackedMatrix Problem::inflow_at_age(int species, double age_s) const {
  return evolve_exactly(setup.flavors, background.hamiltonian(species),
                        boundary.inflow_per_cm3[species], age_s);
}

}  // namespace moa
