// The profiles of N and F that a box with open faces or a profile has within the asymptote's
// window.
#pragma once

#include "core/mesh/moment_fields.hpp"
#include "simulation/sampling/late_samples.hpp"

namespace moa {

/// "drift_N_ee": a column of the late profile.
std::string drift_column_of(int flavors, int kind, int flavor);

/// Adds one sample, from the moments of all groups together. Collective.
void append_late_profile(const Block& block, const MomentFields& total, LateSamples& late);

/// For each layer: the mean of each species' N and of its F along the profile, and the drift of N.
/// That is its mean over the later half of the samples less that over the earlier, if there are
/// two.
Series mean_late_profile(const Grid& grid, int flavors, const LateSamples& late);

}  // namespace moa
