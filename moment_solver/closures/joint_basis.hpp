// The integrals behind the joint closure, which joint_map.hpp defines.
#pragma once

#include "moment_solver/closures/joint_map.hpp"
#include "moment_solver/closures/prepared_closure.hpp"

namespace moa::moment {

/// A sharper lobe would need too many directions in the integrals.
inline constexpr double longest_joint_flux_factor = 0.99;

struct JointGroup {
  JointMap map;

  /// √M over its largest eigenvalue. Any small moments times this are those of a small S.
  std::array<JointWeights<double>, joint_moment_count> smoothing{};

  bool is_degenerate = false;  // whether the kinds are too alike to give eight moments
};

/// With three flavors, x is μ.
std::vector<JointGroup> joint_groups(const ReferenceState& reference);

}  // namespace moa::moment
