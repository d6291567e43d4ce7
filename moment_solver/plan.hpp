// Choices that the solver and the estimate of its needs share.
#pragma once

#include "core/problem/problem.hpp"
#include "moment_solver/closures/closure_registry.hpp"

namespace moa::moment {

/// How many kinds go through the stages of advection side by side: one, or both. A closure that
/// sees both needs them at the same stage. Otherwise it halves how often threads wait for each
/// other, which in a small block is worth two more arrays.
int kinds_advected_together(const Closure& closure, const Index3& block_cells);

/// Whether advection calls the closure once for each cell, and not for both sides of each face. The
/// high-order scheme allows that, and it pays for a closure that the kernels have to call.
bool closes_in_cells(const Problem& problem);

inline bool has_varying_terms(const Problem& problem) {
  return problem.background.matter_varies || problem.has_local_collisions();
}

/// `moment.tolerance`, or the least that the precision can meet.
double mixing_tolerance(const MomentOptions& options);

}  // namespace moa::moment
