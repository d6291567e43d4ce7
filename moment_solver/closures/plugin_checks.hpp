// Trying a closure on fixed states, which are the same on every machine.
#pragma once

#include "moment_solver/closures/closure.hpp"

struct MoaClosure;

namespace moa::moment {

/// Tries a closure for finite results, Tr P = N, covariance, and the isotropic and beam limits.
std::vector<ClosureCheck> check_plugin(const Closure& closure, int flavors);

/// A plug-in of version 1 returns whole matrices, so its result can also fail to be Hermitian or
/// symmetric.
std::vector<ClosureCheck> check_plugin(const MoaClosure& plugin, int flavors);

/// A sum over a closure's pressures. It tells whether a closure has changed, where a checksum would
/// only tell that it has been compiled again. Throws ClosureFailure.
double fingerprint(const Closure& closure, int flavors);

}  // namespace moa::moment
