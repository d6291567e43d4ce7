#pragma once

#include "core/case/case.hpp"

namespace moa {

/// The mean of max(0, v·n) over a species' directions: the share of N c that crosses a plane along
/// its unit normal n. It is 1/4 for an isotropic gas.
double half_flux_factor(AngularShape shape, const Species& species, const Vector3& normal);

}  // namespace moa
