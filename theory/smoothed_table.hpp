// A table of many directions stands for a smooth distribution. Taken as beams it would have a root
// for each of them, and a crossing wherever two species are tabulated on different directions.
#pragma once

#include <complex>
#include <optional>
#include <vector>

#include "core/base/vector3.hpp"

namespace moa::theory {

inline constexpr std::size_t fewest_directions_of_large_table = 100;

struct Beam {
  double weight_per_cm;
  Vector3 velocity;
};

/// The spherical harmonics of some beams up to a degree L:
///
///   G(v) = Σ_beams w Σ_(l ≤ L) (2l + 1) P_l(v·v_beam)
///
/// It has the same density, flux and higher moments as the beams, up to that degree.
class SmoothedTable {
 public:
  SmoothedTable(std::vector<Beam> beams, int degree);

  /// The power in each degree first falls, as the smooth distribution's does, and then rises as the
  /// single directions begin to show. This ends the series at the bottom. None if the power never
  /// falls well below that of as many random directions: then the beams are the structure.
  static std::optional<SmoothedTable> at_best_degree(const std::vector<Beam>& beams);

  [[nodiscard]] const std::vector<Beam>& beams() const { return beams_; }
  [[nodiscard]] int degree() const { return degree_; }
  double operator()(const Vector3& velocity) const;

  /// Beams with the same series: its own, or fewer on a grid that is exact to twice the degree.
  [[nodiscard]] std::vector<Beam> fewest_beams() const;

 private:
  std::vector<Beam> beams_;
  int degree_;
  std::vector<std::complex<double>> coefficients_;  // by degree l, then order m from 0 to l
};

}  // namespace moa::theory
