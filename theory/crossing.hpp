// Whether G(v) changes sign, and how much of it lies on each side.
#pragma once

#include "theory/lepton_distribution.hpp"
#include "theory/two_lobes.hpp"

namespace moa::theory {

struct Crossing {
  bool exists = false;
  bool analytic = false;  // whether the closed form decided

  /// |∫G| over the directions of each sign: I_small and I_large.
  double small_side_per_cm = 0;
  double large_side_per_cm = 0;

  /// The mean velocity on each side, weighted by |G|.
  Vector3 small_side_velocity{};
  Vector3 large_side_velocity{};

  /// One side if the closed form decided, and otherwise a small cap within the small side.
  Cap cap{};

  /// I_small/I_large, from 0 to 1.
  [[nodiscard]] double depth() const {
    return large_side_per_cm > 0 ? small_side_per_cm / large_side_per_cm : 0;
  }

  /// ∫|G|, the scale of all unstable wavenumbers and rates.
  [[nodiscard]] double strength_per_cm() const { return small_side_per_cm + large_side_per_cm; }
};

/// Two maximum-entropy lobes have the closed form of two_lobes.hpp. For anything else, the extremes
/// of G are searched for. Distributions that only touch do not cross.
Crossing find_crossing(const LeptonDistribution& distribution);

/// One G describes the case only if its heavy flavors have the same lepton distribution.
bool has_one_lepton_distribution(const Case& setup);

/// At least `fewest` directions, and enough of them for a distribution of that `sharpness()`.
std::vector<Direction> resolving_directions(double sharpness, int fewest);

/// A quadrature in which the cap and the rest of the sphere each get all of the points of `sphere`,
/// by a linear map of their cos θ. So a tiny cap is resolved too.
std::vector<Direction> directions_about(const Cap& cap, const std::vector<Direction>& sphere);

/// The deepest crossing of any flavor pair, as I_small/I_large. None if no pair has one.
std::optional<double> deepest_crossing(const Case& setup);

}  // namespace moa::theory
