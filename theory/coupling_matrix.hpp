// The self-interaction has rank four, so the modes of both theories are the roots in ω of a 4×4
// determinant, however many groups there are.
#pragma once

#include <Eigen/Core>

#include "theory/contour.hpp"
#include "theory/dispersion_relation.hpp"

namespace moa::theory {

/// Without the library's guards against overflow, which cost more than the division.
inline Complex reciprocal(Complex z) { return std::conj(z) * (1 / std::norm(z)); }

/// Without the library's test for NaN, whose call would push a loop's values out of registers.
inline Complex product(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// Of the rows and columns t, x, y, z that the symmetry keeps.
Complex determinant_of(const Eigen::Matrix4cd& matrix, Symmetry symmetry);

struct RootSearch {
  Vector3 k_per_cm{};
  double total_per_cm = 0;  // ∫G, by which ω differs from Ω/c
  Scales scales;
  double above_per_s = 0;

  /// The real parts of ω, in 1/cm, at which the determinant is singular or changes quickly.
  std::vector<double> marks;

  /// Whether many slow roots may lie below the fastest.
  bool many_roots = false;
};

/// `determinant` takes ω in 1/cm, and has no poles above the real axis.
Mode fastest_root(const Analytic& determinant, RootSearch search);

}  // namespace moa::theory
