// The state of one kind of neutrino in one cell, and arithmetic that reads the same for a double
// and for a SIMD vector.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/hermitian.hpp"

namespace moa::moment {

/// N, F_x, F_y, F_z
template <class T, int Flavors>
using Moments = std::array<Hermitian<T, Flavors>, 4>;

/// P^{jk} at `tensor_index(j, k)`.
template <class T, int Flavors>
using Pressure = std::array<Hermitian<T, Flavors>, 6>;

/// Keeps divisions finite where a species is empty. Moments are scaled to order one.
inline constexpr double tiny = 1e-290;

// Argument-dependent lookup finds the vector forms.
using std::abs;
using std::max;
using std::min;
using std::sqrt;
MOA_INLINE double select(bool condition, double yes, double no) { return condition ? yes : no; }
MOA_INLINE bool any(bool condition) { return condition; }

/// 1/x and 1/√x for x ≥ `tiny`. Vector types may have faster forms, which are as accurate.
template <class T>
MOA_INLINE T one_over(const T& x) {
  return T(1.0) / x;
}
template <class T>
MOA_INLINE T inverse_sqrt(const T& x) {
  return T(1.0) / sqrt(x);
}

template <class T>
MOA_INLINE T squared_length(const T& x, const T& y, const T& z) {
  return x * x + y * y + z * z;
}

}  // namespace moa::moment
