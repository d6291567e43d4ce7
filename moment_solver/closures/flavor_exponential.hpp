// ρ = exp Λ for a Hermitian matrix in flavor, and its derivative.
#pragma once

#include "moment_solver/closures/flavor_eigensystem.hpp"

namespace moa::moment {

/// The place of an element in a packed lower triangle.
MOA_INLINE constexpr int triangle_index(int row, int column) {
  return row < column ? column * (column + 1) / 2 + row : row * (row + 1) / 2 + column;
}

/// The symmetric matrix ∂ρ_c/∂Λ_d by packed components, at `triangle_index`. It lacks the factor
/// `trace_weight` of d.
template <class T, int Flavors>
using Response = std::array<T, triangle_index(Flavors* Flavors, 0)>;

/// eˣ as the 256th power of a Taylor series, with x kept within ±200. Up to |x| = 40 it is right to
/// 1e-12. The library's is much slower on vectors, since it divides and needs integers.
template <class T>
MOA_INLINE T bounded_exp(const T& x) {
  constexpr int degree = 9;
  constexpr int squarings = 8;
  constexpr auto inverse_factorials = [] {
    std::array<double, degree + 1> values{1};
    for (int n = 1; n <= degree; ++n) {
      values[n] = values[n - 1] / n;
    }
    return values;
  }();
  const T y = min(max(x, T(-200.0)), T(200.0)) * T(1.0 / (1 << squarings));
  T power(inverse_factorials[degree]);
  unroll<degree>([&](auto i)
                     MOA_LAMBDA { power = power * y + T(inverse_factorials[degree - 1 - i]); });
  unroll<squarings>([&](int /*i*/) MOA_LAMBDA { power = power * power; });
  return power;
}

/// It takes three steps, so that a loop can do each for many matrices: the eigenvalues, their
/// `occupations` by `bounded_exp`, and the result. As one chain they would leave the processor
/// waiting.
template <class T, int Flavors>
class FlavorExponential {
 public:
  FlavorExponential() = default;
  MOA_INLINE explicit FlavorExponential(const Hermitian<T, Flavors>& lambda) : system_(lambda) {}

  MOA_INLINE void find_occupations() {
    unroll<Flavors>([&](int i) MOA_LAMBDA { occupations_[i] = bounded_exp(system_.values[i]); });
  }

  [[nodiscard]] MOA_INLINE Hermitian<T, Flavors> value() const {
    auto rho = Hermitian<T, Flavors>::zero();
    for (int i = 0; i < Flavors; ++i) {
      rho = rho + occupations_[i] * system_.projector(i);
    }
    return rho;
  }

  /// In the eigenbasis, δρ_ij is δΛ_ij times the logarithmic mean of the two occupations.
  [[nodiscard]] MOA_INLINE Response<T, Flavors> response() const {
    constexpr int size = Flavors * Flavors;
    Response<T, Flavors> response;
    response.fill(T(0.0));
    const auto add = [&](const T& factor, const Hermitian<T, Flavors>& mode) MOA_LAMBDA {
      for (int c = 0; c < size; ++c) {
        const T scaled = factor * mode[c];
        for (int d = 0; d <= c; ++d) {
          response[triangle_index(c, d)] = response[triangle_index(c, d)] + scaled * mode[d];
        }
      }
    };
    for (int i = 0; i < Flavors; ++i) {
      add(occupations_[i], system_.projector(i));
    }
    for (int pair = 0; pair < pair_count(Flavors); ++pair) {
      const int i = pair_row(pair);
      const int j = pair_column(pair);
      const T gap = abs(system_.values[i] - system_.values[j]);
      const T mean = select(gap < T(1e-5), T(0.5) * (occupations_[i] + occupations_[j]),
                            abs(occupations_[i] - occupations_[j]) * one_over(max(gap, T(1e-5))));
      for (const Hermitian<T, Flavors>& mode : system_.transitions(i, j)) {
        add(T(0.5) * mean, mode);
      }
    }
    return response;
  }

 private:
  Eigensystem<T, Flavors> system_;
  std::array<T, Flavors> occupations_;
};

/// Two flavors need no eigenvectors. With Λ = a + r n·σ and a unit vector n,
///
///   ρ = c + s n·σ,      c = eᵃ cosh r,      s = eᵃ sinh r
template <class T>
class FlavorExponential<T, 2> {
 public:
  FlavorExponential() = default;
  MOA_INLINE explicit FlavorExponential(const Hermitian<T, 2>& lambda) {
    const T mean = T(0.5) * (lambda[0] + lambda[1]);
    const T z = T(0.5) * (lambda[0] - lambda[1]);
    const T squared = squared_length(z, lambda[2], lambda[3]);
    inverse_r_ = inverse_sqrt(max(squared, T(1e-100)));
    const T r = squared * inverse_r_;
    n_ = {z * inverse_r_, lambda[2] * inverse_r_, lambda[3] * inverse_r_};
    upper_ = mean + r;
    lower_ = mean - r;
  }

  MOA_INLINE void find_occupations() {
    upper_ = bounded_exp(upper_);
    lower_ = bounded_exp(lower_);
  }

  [[nodiscard]] MOA_INLINE Hermitian<T, 2> value() const {
    const T c = T(0.5) * (upper_ + lower_);
    const T s = T(0.5) * (upper_ - lower_);
    return {{c + s * n_[0], c - s * n_[0], s * n_[1], s * n_[2]}};
  }

  /// A change of Λ along n changes r, and one across n turns s n·σ by the angle δΛ/r.
  [[nodiscard]] MOA_INLINE Response<T, 2> response() const {
    const auto& [z, x, y] = n_;
    const T c = T(0.25) * (upper_ + lower_);  // both halved
    const T s = T(0.25) * (upper_ - lower_);
    const T across = select(inverse_r_ > T(1e5), c, s * inverse_r_);
    const T along = c - across;
    const T of_gap = across + along * z * z;
    const T first = s + along * z;
    const T second = s - along * z;
    return {c + of_gap + T(2.0) * s * z,  // row ee
            c - of_gap,
            c + of_gap - T(2.0) * s * z,  // xx
            first * x,
            second * x,
            across + along * x * x,  // Re ex
            first * y,
            second * y,
            along * x * y,
            across + along * y * y};  // Im ex
  }

 private:
  std::array<T, 3> n_;  // along the diagonal, Re ex and Im ex
  T inverse_r_;
  T upper_;  // the eigenvalues of Λ, and then those of ρ
  T lower_;
};

}  // namespace moa::moment
