// The particle-in-cell solver: shape-function deposit and gather at every stage of a global RK4
// step.
#pragma once

#include <memory>

#include "core/compute/instruction_set.hpp"
#include "core/solver.hpp"

namespace moa::pic {

/// Throws InputError for a case that this solver cannot run.
SolverNeeds needs(const Problem& problem, int ranks);

/// The solver at t = 0: the lattice or one cell in a box, and radial beams in a spherical shell.
std::unique_ptr<Solver> make_solver(const Problem& problem, const Communicator& ranks = {},
                                    InstructionSet set = default_instruction_set());

}  // namespace moa::pic
