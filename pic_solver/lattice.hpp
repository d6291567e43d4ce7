#pragma once

#include <memory>

#include "core/compute/instruction_set.hpp"
#include "pic_solver/plan.hpp"

namespace moa::pic {

/// Every cell launches the same rays from its centre, so the particles of a ray form a lattice that
/// moves as a whole. Nothing is sorted, and the loops run over contiguous cells. Particles, shapes
/// and halos wrap around at the ends of the lattice. open_faces.hpp says how a box is opened.
std::unique_ptr<Solver> make_lattice(Plan plan, const Communicator& ranks, InstructionSet set);

}  // namespace moa::pic
