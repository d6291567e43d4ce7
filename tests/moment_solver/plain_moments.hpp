// The moment solver's plain twin: the equations as they are written, on complex matrices, cell by
// cell, with Boost.Odeint for the mixing. It shares only the closure with the solver.
#pragma once

#include "core/solver.hpp"

namespace moa::test {

/// N and F after `steps` equal steps to the end of the case. For one group, `light` wave speeds and
/// the `minmod`, `mc` or `linear7` reconstruction. With a carrier wave both `initial` and the
/// result are its envelope, in a frame that does not turn.
MomentFields plain_moment_run(const Case& setup, const MomentFields& initial, int steps);

}  // namespace moa::test
