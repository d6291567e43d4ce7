// The terms of the Hamiltonian, as rates in 1/s.
//
//   H = H_V  + H_M + H_E  − v·H_F        H_E = √2 G_F (N − N̄*)
//   H̄ = H_V* − H_M − H_E* + v·H_F*       H_F = √2 G_F (F − F̄*)
//
// Both solvers evolve ρ̄* in place of ρ̄. It obeys the neutrinos' equation with −H_V for H_V, so
// the two kinds share every other term and no conjugate is taken in a loop.
#pragma once

#include "core/physics/rays.hpp"

namespace moa {

/// H_V = U M² U† / 2p, with U = R23 U13(δ) R12 and m₁² = 0. Zero without a vacuum term.
PackedMatrix vacuum_hamiltonian(const Case& setup, int group);

/// H_M = √2 G_F n_e diag(1, 0, 0)
PackedMatrix matter_hamiltonian(const Case& setup);

/// H_V + H_M for ρ, and −H_V + H_M for ρ̄*.
PackedMatrix linear_hamiltonian(const PackedMatrix& vacuum, const PackedMatrix& matter, int kind);

/// √2 G_F times the density scale and `self_interaction_scale`. Zero without self-interaction, and
/// in spherical geometry, where all neutrinos are parallel beams and 1 − v·v′ vanishes.
double self_coupling_per_s(const Case& setup);

/// The largest eigenvalue less the smallest. For a Hamiltonian, it is how fast a matrix can turn.
double eigenvalue_spread(int flavors, const PackedMatrix& m);

/// A bound on what a ray adds to the spread of H's eigenvalues, if there are no collisions. Mixing
/// keeps each particle's eigenvalues. Without a vacuum term ρ and ρ̄* turn together, so it also
/// keeps those of their difference, which is all that enters H.
double lasting_spread_per_cm3(const Case& setup, const Ray& ray);

/// A bound on the difference between eigenvalues of H_E − v·H_F, for all cells and times.
double self_rate_per_s(const Case& setup, const std::vector<Ray>& rays);

/// The same bound with 1 − v·v′ as it is for these rays, and not as 2. It is about half as large
/// for an isotropic gas, and far smaller for a beamed one.
double directed_self_rate_per_s(const Case& setup, const std::vector<Ray>& rays);

/// exp(−iHt) ρ exp(iHt)
PackedMatrix evolve_exactly(int flavors, const PackedMatrix& hamiltonian, const PackedMatrix& rho,
                            double time_s);

/// The matrix A with exp(−iA) = exp(iΩt I_e) exp(−i(H + Ω I_e)t), for t = `span_s` and with H's
/// trace left out: what H does in that time, seen from a frame that turns at Ω. H alone must turn
/// by at most 2 rad in it, while Ωt may have any size.
PackedMatrix turn_seen_from_frame(int flavors, const PackedMatrix& hamiltonian,
                                  double frequency_per_s, double span_s);

/// The initial N of one group and kind: diagonal, in cm⁻³.
PackedMatrix initial_density(const Case& setup, int group, int kind);

}  // namespace moa
