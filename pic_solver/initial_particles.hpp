// A case's initial state on the particles of a lattice.
#pragma once

#include "core/problem/local_rays.hpp"
#include "pic_solver/lattice_cells.hpp"
#include "pic_solver/particles.hpp"
#include "pic_solver/plan.hpp"

namespace moa::pic {

/// `domain` is the rank's block without the lattice's margins.
template <class Real>
void set_initial_particles(const Plan& plan, const Block& domain, const Block& lattice,
                           Particles<Real>& particles) {
  const Perturbation perturbation(plan, domain);
  const int ray_count = static_cast<int>(plan.rays.size());
  const auto set = [&](int ray, const Index3& cell, const PerSpecies<double>& density_per_cm3) {
    particles.set_matrices(ray, cell,
                           perturbation.particle(density_per_cm3, plan.rays[ray].number,
                                                 domain.local(domain_cell(lattice, cell))));
    if (particles.traces) {
      particles.set_traces(ray, cell, density_per_cm3);
    }
  };
  if (plan.initial.is_uniform()) {
#pragma omp parallel for schedule(static) if (lattice.cell_count() > 1)
    for (int ray = 0; ray < ray_count; ++ray) {
      for_each_index(lattice.cells,
                     [&](const Index3& cell) { set(ray, cell, plan.rays[ray].density_per_cm3); });
    }
    return;
  }
  // Laying a flux factor out is costly, so the cells of one place follow each other if they can.
  const ProfileOnGrid places(plan.setup, domain.grid);
  const int slowest = places.changes_along(0) ? 0 : 1 + static_cast<int>(!places.changes_along(1));
  Index3 layer = lattice.cells;
  layer[slowest] = 1;
#pragma omp parallel
  {
    LocalRays local(plan.setup, plan.rays);
#pragma omp for schedule(static)
    for (int index = 0; index < lattice.cells[slowest]; ++index) {
      for_each_index(layer, [&](Index3 cell) {
        cell[slowest] = index;
        const LocalRays::Densities& densities =
            local.at(places.place_of(domain_cell(lattice, cell)));
        for (int ray = 0; ray < ray_count; ++ray) {
          set(ray, cell, densities[ray]);
        }
      });
    }
  }
}

}  // namespace moa::pic
