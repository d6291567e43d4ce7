// The classical maximum-entropy closure with its exact Eddington factor, and its derivative.
#pragma once

#include "moment_solver/closures/closures.hpp"

namespace moa::moment {

/// A linear map from N and F to P that treats all flavor components alike.
template <class T>
struct PressureMap {
  std::array<std::array<T, 4>, 6> weights;  // [tensor index][moment]

  template <int Flavors>
  MOA_INLINE Pressure<T, Flavors> operator()(const Moments<T, Flavors>& m) const {
    Pressure<T, Flavors> p;
    for (int i = 0; i < 6; ++i) {
      const std::array<T, 4>& w = weights[i];
      p[i] = w[0] * m[0] + w[1] * m[1] + w[2] * m[2] + w[3] * m[3];
    }
    return p;
  }

  MOA_INLINE void move_towards(const PressureMap& other, const T& share) {
    for (int i = 0; i < 6; ++i) {
      unroll<4>([&](int m) MOA_LAMBDA {
        weights[i][m] = weights[i][m] + share * (other.weights[i][m] - weights[i][m]);
      });
    }
  }
};

/// The distribution ∝ exp(Z v·f̂) with the flux factor f = coth Z − 1/Z. Its Eddington tensor is
///
///   𝒫 = c (f f − f²/3) + 1/3,      c = (1 − 3f/Z)/f²
///
/// c is a least-squares rational function of f², within 1e-6 and exact at both ends. The paper's
/// polynomial is too rough to be differentiated: it moves the fastest mode by 1%.
template <class T>
struct ClassicalLobe {
  std::array<T, 3> f;  // at most of length 1
  T squared;           // f²
  T curvature;         // c
  T slope;             // dc/df²

  MOA_INLINE explicit ClassicalLobe(const std::array<T, 4>& moments)
      : f(Eddington<T>(moments).f), squared(squared_length(f[0], f[1], f[2])) {
    constexpr std::array above{-0.0907851988734, 0.436977909342, -0.799965151266, 0.6342335851,
                               -0.194334686152};
    constexpr std::array below{1.28157828172, -3.97197010179, 5.45273390393, -3.62357639693, 1.0};
    const T s = squared;
    T p(above[0]);
    T q(below[0]);
    T p_slope(0.0);
    T q_slope(0.0);
    unroll<4>([&](auto i) MOA_LAMBDA {
      p_slope = p_slope * s + p;
      q_slope = q_slope * s + q;
      p = p * s + T(above[i + 1]);
      q = q * s + T(below[i + 1]);
    });
    const T inverse = one_over(q);
    const T ratio = p * inverse;
    const T bump = s - s * s;
    curvature = T(0.6) + T(0.4) * s + bump * ratio;
    slope = T(0.4) + (T(1.0) - s - s) * ratio + bump * (p_slope - ratio * q_slope) * inverse;
  }

  /// Z/f, for f < 1.
  [[nodiscard]] MOA_INLINE T sharpness_over_flux() const {
    return T(3.0) / (T(1.0) - curvature * squared);
  }

  /// ⟨v^μ v^ν⟩ with v^μ = (1, v).
  [[nodiscard]] MOA_INLINE T mean(int mu, int nu) const {
    if (mu == 0 || nu == 0) {
      return mu == nu ? T(1.0) : f[mu + nu - 1];
    }
    return curvature * quadrupole(mu - 1, nu - 1) + T(mu == nu ? 1.0 / 3 : 0.0);
  }

  /// ∂(𝒫 N)/∂(N, F). It is exact for any distribution ∝ (a + b·v) exp(Z v·f̂).
  [[nodiscard]] MOA_INLINE PressureMap<T> jacobian() const {
    PressureMap<T> map;
    for_each_tensor_component([&](int j, int k, int index) MOA_LAMBDA {
      const T shape = quadrupole(j, k);
      std::array<T, 4>& w = map.weights[index];
      w[0] = T(j == k ? 1.0 / 3 : 0.0) - (curvature + T(2.0) * slope * squared) * shape;
      const T along = T(2.0) * slope * shape - T(j == k ? 2.0 / 3 : 0.0) * curvature;
      unroll<3>([&](int l) MOA_LAMBDA { w[l + 1] = along * f[l]; });
      w[j + 1] = w[j + 1] + curvature * f[k];
      w[k + 1] = w[k + 1] + curvature * f[j];
    });
    return map;
  }

 private:
  [[nodiscard]] MOA_INLINE T quadrupole(int j, int k) const {
    return j == k ? f[j] * f[k] - squared * T(1.0 / 3) : f[j] * f[k];
  }
};

/// P_ab = 𝒫(f) N_ab + ∂𝒫/∂f · (F_ab − f N_ab), at the flavor-traced flux factor f.
struct Linearized {
  static constexpr std::string_view name = "linearized";
  static constexpr double cost = 2.5;

  template <class T, int Flavors>
  MOA_INLINE static Pressure<T, Flavors> pressure(const Moments<T, Flavors>& m) {
    return ClassicalLobe<T>(traces(m)).jacobian()(m);
  }
};

}  // namespace moa::moment
