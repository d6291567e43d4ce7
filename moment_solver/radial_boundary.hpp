// Spherical geometry. The solver evolves r²N and r²F, which for radial beams obey the planar
// equations: the geometric source, (N − P_rr)/r, vanishes.
#pragma once

#include "moment_solver/storage.hpp"

namespace moa::moment {

/// Fills the halo at both faces of a shell, for one group and kind.
///
/// Below the inner radius it continues the emitted beam backwards along its characteristic, so that
/// the boundary is as accurate as the interior. `mixing_lead_s` is how far mixing is ahead of
/// advection within the split step. Beyond the outer radius it extrapolates N as an outgoing beam,
/// so that no wave enters.
template <class Real>
void fill_radial_halo(const Problem& problem, const Grid& grid, const Storage& storage, int species,
                      double mixing_lead_s, Real* data);

}  // namespace moa::moment
