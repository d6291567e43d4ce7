#pragma once

#include "core/physics/hamiltonian.hpp"
#include "core/problem/local_case.hpp"
#include "pic_solver/block_fields.hpp"
#include "pic_solver/lattice_cells.hpp"
#include "pic_solver/plan.hpp"

namespace moa::pic {

/// Fields whose first holds how far each cell's H_M lies above the case's own, in 1/s, halo and
/// all. Both kinds feel it alike, so particles gather it as a part of H_E.
inline BlockFields matter_field(const Plan& plan, const Block& lattice) {
  BlockFields fields(lattice, plan.setup.flavors);
  const ProfileOnGrid places(plan.setup, plan.needs.grid);
  LocalCase local(plan.setup);
  const double own_per_s = matter_hamiltonian(plan.setup)[0];
  fields.for_each_cell([&](const Index3& cell) {
    Index3 image = lattice.global(cell);
    for (int axis = 0; axis < 3; ++axis) {
      image[axis] = wrap(image[axis], lattice.grid.cells[axis]);
    }
    const Case& here = local.at(places.place_of(domain_cell(lattice, lattice.local(image))));
    fields.data()[fields.layout().offset(cell)] = matter_hamiltonian(here)[0] - own_per_s;
  });
  return fields;
}

}  // namespace moa::pic
