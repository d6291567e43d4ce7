// The final N and F of each species, from a run's samples.
#pragma once

#include "comparison/metrics/measurement.hpp"

namespace moa {

/// Averages over the window that `metrics` has found for the asymptote. The flux factors are left
/// out unless `fluxes` has every sample of that window.
void add_final_state(int flavors, const Series& means, const Series& fluxes, Measurement& metrics);

/// The mean of N and F over several seeds, with the mean of their scatters.
GasState mean_state(const std::vector<GasState>& seeds);

}  // namespace moa
