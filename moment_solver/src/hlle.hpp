#pragma once

#include "moment_solver/closures.hpp"

namespace moa::moment {

/// The slowest and fastest signal speeds, in units of c.
template <class T>
struct SignalSpeeds {
  T down;
  T up;
};

/// Bounds the waves of the trace, λ² − p′λ − (p − f p′) = 0, and those of the coherence, λ² = p,
/// where p is the Eddington tensor along `axis` and p′ its derivative by f along that axis.
template <class T, int Flavors>
MOA_INLINE SignalSpeeds<T> closure_speeds(const Moments<T, Flavors>& m, int axis) {
  const Eddington<T> e(m);
  const T f = e.f[axis];
  const T p = e.tensor(axis, axis);
  const T curvature_slope = (T(1.2) * e.length - T(0.2)) * f / max(e.length, T(tiny));
  const T half_slope = T(0.5) * curvature_slope * (f * f - e.length * e.length * T(1.0 / 3)) +
                       T(2.0 / 3) * e.curvature * f;
  const T root = sqrt(max(half_slope * (half_slope - f - f) + p, T(0.0)));
  const T coherent = sqrt(max(p, T(1e-12)));
  return {max(min(half_slope - root, -coherent), T(-1.0)),
          min(max(half_slope + root, coherent), T(1.0))};
}

/// The HLLE flux, (s⁺ G_L − s⁻ G_R + s⁺s⁻ (U_R − U_L)) / (s⁺ − s⁻), for s⁻ < 0 < s⁺.
template <class T>
struct Hlle {
  T left_weight = T(0.5);  // the defaults are for s = ±1
  T right_weight = T(0.5);
  T jump_weight = T(-0.5);

  Hlle() = default;
  MOA_INLINE Hlle(const SignalSpeeds<T>& left, const SignalSpeeds<T>& right) {
    const T down = min(left.down, right.down);
    const T up = max(left.up, right.up);
    left_weight = up / (up - down);
    right_weight = T(1.0) - left_weight;
    jump_weight = left_weight * down;
  }

  MOA_INLINE T operator()(const T& left, const T& right, const T& left_flux,
                          const T& right_flux) const {
    return left_weight * left_flux + right_weight * right_flux + jump_weight * (right - left);
  }
};

}  // namespace moa::moment
