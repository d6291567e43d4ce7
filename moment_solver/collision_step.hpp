#pragma once

#include "core/problem/problem.hpp"
#include "moment_solver/kernels.hpp"

namespace moa::moment {

/// Absorption drives N to its equilibrium, and both opacities damp F. All cells share the rates.
class CollisionStep {
 public:
  CollisionStep(const Problem& problem, const Block& block, const Layout& layout);

  /// `state` has an array for each group and kind.
  template <class Real>
  void apply(const std::vector<Real*>& state, double step_s, SplitPoint point,
             EmissionTally& tally);

  /// For each group and kind.
  [[nodiscard]] std::vector<Opaqueness> opaqueness(double step_s) const;

 private:
  const Block& block_;
  Layout layout_;
  int flavors_;
  double scale_per_cm3_;
  std::vector<CollisionRates> rates_;
};

}  // namespace moa::moment
