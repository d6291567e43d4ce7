// The joint closure of neutrinos and antineutrinos. docs/joint.md derives it.
//
// Without a vacuum term and collisions, ρ(v) and ρ̄*(v) turn under the same Hamiltonian. Their
// traceless parts thus stay g(v) S(v) and ḡ(v) S(v), with one function S and with g = ν_e − ν_x and
// ḡ = ν̄_e − ν̄_x of the initial state. So N, F, N̄* and F̄* are eight moments m of S:
//
//   ψ = (g, g v, ḡ, ḡ v)      m = ∫ψ S      S ≈ ψ·M⁻¹m / w      M = ∫ψ ψᵀ / w
//
//   P^jk = (∫g v^j v^k ψ / w) · M⁻¹m,      and the same with ḡ for P̄*
//
// w is a positive weight. The flavor trace keeps the classical closure.
#pragma once

#include <array>
#include <concepts>

#include "core/case/case.hpp"

namespace moa::moment {

inline constexpr int joint_moment_count = 4 * kind_count;

/// The traceless part of one component of P is these weights times that of N, F, N̄* and F̄*.
template <class Real>
using JointWeights = std::array<Real, joint_moment_count>;

/// The closure of one energy group, in both precisions.
struct JointMap {
  template <class Real>
  using Table = std::array<std::array<JointWeights<Real>, 6>, kind_count>;  // [kind][tensor index]

  Table<double> in_double{};
  Table<float> in_single{};

  template <class Real>
  [[nodiscard]] MOA_INLINE const Table<Real>& weights() const {
    if constexpr (std::same_as<Real, float>) {
      return in_single;
    } else {
      return in_double;
    }
  }
};

template <class Real, class T>
MOA_INLINE T weighted_sum(const JointWeights<Real>& weights,
                          const std::array<T, joint_moment_count>& moments) {
  T sum = T(weights[0]) * moments[0];
  unroll<joint_moment_count - 1>(
      [&](int i) MOA_LAMBDA { sum = sum + T(weights[i + 1]) * moments[i + 1]; });
  return sum;
}

}  // namespace moa::moment
