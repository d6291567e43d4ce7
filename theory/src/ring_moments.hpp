// Averages of G v^μ v^ν around rings about any axis, from the Legendre series of G's lobes.
#pragma once

#include <array>
#include <vector>

#include "theory/frame.hpp"
#include "theory/lepton_distribution.hpp"

namespace moa::theory {

/// A symmetric tensor: tt, tx, ty, tz, xx, xy, xz, yy, yz, zz.
using FourTensor = std::array<double, 10>;

/// P_l(u) and its first two derivatives, for each l up to `degree`.
std::vector<Vector3> legendre_table(int degree, double u);

class RingMoments {
 public:
  /// The lobes must be no narrower than `narrowest_flux_factor`.
  explicit RingMoments(const std::vector<Lobe>& lobes);

  /// At the Gauss nodes in u = v·axis. The averages are polynomials in u of a degree below the
  /// number of rings, so their values there fix them. There are no rings without lobes.
  [[nodiscard]] const std::vector<Direction>& rings() const { return rings_; }

  /// The average on each ring about `frame.z`, in that frame's components.
  [[nodiscard]] std::vector<FourTensor> about(const Frame& frame) const;

 private:
  /// Σ coefficients[l] P_l(v·axis)
  struct Expansion {
    Vector3 axis;
    std::vector<double> coefficients;
  };

  std::vector<Expansion> expansions_;
  int degree_ = 0;
  std::vector<Direction> rings_;
  std::vector<std::vector<Vector3>> tables_;  // for each ring
};

}  // namespace moa::theory
