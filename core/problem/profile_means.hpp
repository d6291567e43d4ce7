// The means of a profile over the domain.
#pragma once

#include "core/case/case.hpp"

namespace moa {

/// How far a column's mean over the cells' centres lies from its own, as a share of the larger. It
/// is 1 if all that the column holds falls between the centres.
double error_of_sampling(const Case& setup, const ProfileColumn& column);

/// Gives each key that the profile replaces its mean over the profile's coordinate within the
/// domain, or over the cells. Flux factors are weighted by the density.
void hold_means_of_profile(Case& setup);

}  // namespace moa
