// Averages of G v^μ v^ν around rings about any axis, from the Legendre series of G's lobes.
#pragma once

#include <array>
#include <vector>

#include "core/base/axes.hpp"
#include "theory/lepton_distribution.hpp"

namespace moa::theory {

/// A symmetric tensor: tt, tx, ty, tz, xx, xy, xz, yy, yz, zz.
using FourTensor = std::array<double, 10>;

class RingMoments {
 public:
  /// Of its lobes, which must be no narrower than `narrowest_flux_factor`, and of its table.
  explicit RingMoments(const LeptonDistribution& g);

  /// The average on a ring about `frame.z`, in that frame's components, is a polynomial in
  /// u = v·z. These are its Legendre coefficients: at least three, or none without lobes.
  [[nodiscard]] std::vector<FourTensor> series_about(const Axes& frame) const;

 private:
  [[nodiscard]] std::vector<FourTensor> ring_averages(const Axes& frame) const;

  /// Σ coefficients[l] P_l(v·axis)
  struct Expansion {
    Vector3 axis;
    std::vector<double> coefficients;
  };

  std::vector<Expansion> expansions_;
  int degree_ = 0;
  std::vector<Direction> rings_;              // Gauss nodes, enough to fix the polynomials
  std::vector<std::vector<Vector3>> tables_;  // for each ring
};

}  // namespace moa::theory
