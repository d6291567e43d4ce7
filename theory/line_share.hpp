// How well a one-dimensional box can stand for a gas.
#pragma once

#include "theory/lepton_distribution.hpp"

namespace moa::theory {

/// Directions on one ring about a box's axis stream alike, so the box converts flavor only until
/// the rings' means of G have one sign. This is the small side of those means over that of G: 1 for
/// the axis of a symmetric gas, and 0 for a line about which the crossing averages away. It is also
/// 1 without a crossing.
double crossing_share_along(const LeptonDistribution& distribution, const Vector3& line);

}  // namespace moa::theory
