#pragma once

#include "core/physics/rays.hpp"
#include "core/solver.hpp"

namespace moa::pic {

struct RayRange {
  int begin;
  int end;
};

/// What the PIC's solvers are built from: the problem, and the choices made for it.
struct Plan : Problem {
  std::vector<Ray> rays;
  SolverNeeds needs;
  int stored_stages = 0;
  bool compensated = false;  // whether deposits go through the filter of compensation.hpp
  Index3 margin{};           // the cells that the lattice has beyond each open face

  [[nodiscard]] Grid lattice_grid() const { return needs.grid.with_margins(margin); }

  /// Whether a step of a box with open faces or a profile can leave out the Hamiltonian.
  [[nodiscard]] bool only_streams() const;

  [[nodiscard]] RayRange rays_of(int group) const;

  /// Whether all particles of a ray have one trace, at all times. Mixing keeps traces, so they do
  /// if they start alike, none enters through a face, and nothing collides. No trace is stored
  /// then.
  [[nodiscard]] bool has_constant_traces() const {
    return initial.is_uniform() && boundary.is_periodic() && !background.has_collisions();
  }
};

/// Throws InputError.
Plan make_plan(const Problem& problem, int ranks);

}  // namespace moa::pic
