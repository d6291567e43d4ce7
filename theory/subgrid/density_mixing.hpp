// Subgrid models that know only the densities of three flavors. With N the total of all six
// species, L_e = n_e − n_ē, and L_x the same for μ and τ together:
//
//   maximal        n_e = N/6 + L_e/2
//   equilibrium    n_e = −N/6 + L_e/2 + √(4N² + 12 L_e² − 3 L_x²)/6
//
// The first gives each flavor a third of N. The second solves n_e n_ē = n_μ n_μ̄, for μ and τ alike.
// Both keep each flavor's lepton number. They are the two models of flavor mixing in the codes
// AthenaK and GRHayL.
#pragma once

#include "core/physics/gas_moments.hpp"

namespace moa::theory {

/// n_e + n_ē of the mixed gas, from N, L_e and L_x.
using DensityRule = double (*)(double total, double electron_leptons, double heavy_leptons);

double maximal_electron_flavor(double total, double electron_leptons, double heavy_leptons);
double equilibrium_electron_flavor(double total, double electron_leptons, double heavy_leptons);

/// μ and τ share the rest equally. If a density would be negative, the gas goes only as far toward
/// the mixed one as it can. A species that loses keeps its flux factor, and what it loses takes its
/// flux to those that gain.
GasMoments mix_densities(const GasMoments& gas, DensityRule rule);

}  // namespace moa::theory
