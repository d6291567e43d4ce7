// Jacobi's method for Hermitian matrices in flavor, without branches, so that it serves a vector
// of cells. Unlike a closed formula, it keeps the relative accuracy of tiny coherences.
#pragma once

#include "moment_solver/closures/moments.hpp"

namespace moa::moment {

/// std::complex takes no vector types.
template <class T>
struct ComplexOf {
  T re;
  T im;

  [[nodiscard]] MOA_INLINE ComplexOf conjugate() const { return {re, -im}; }

  friend MOA_INLINE ComplexOf operator+(const ComplexOf& a, const ComplexOf& b) {
    return {a.re + b.re, a.im + b.im};
  }
  friend MOA_INLINE ComplexOf operator-(const ComplexOf& a, const ComplexOf& b) {
    return {a.re - b.re, a.im - b.im};
  }
  friend MOA_INLINE ComplexOf operator*(const T& s, const ComplexOf& a) {
    return {s * a.re, s * a.im};
  }
  friend MOA_INLINE ComplexOf operator*(const ComplexOf& a, const ComplexOf& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
};

/// Tr(A B) is the sum of the products of packed components, times this.
template <int Flavors>
MOA_INLINE constexpr double trace_weight(int component) {
  return component < Flavors ? 1 : 2;
}

template <class T, int Flavors>
MOA_INLINE T trace_of_product(const Hermitian<T, Flavors>& a, const Hermitian<T, Flavors>& b) {
  T sum(0.0);
  unroll<Flavors * Flavors>(
      [&](int c) MOA_LAMBDA { sum = sum + T(trace_weight<Flavors>(c)) * a[c] * b[c]; });
  return sum;
}

template <class T, int Flavors>
MOA_INLINE Hermitian<T, Flavors> traceless(Hermitian<T, Flavors> m) {
  const T mean = trace(m) * T(1.0 / Flavors);
  unroll<Flavors>([&](int a) MOA_LAMBDA { m[a] = m[a] - mean; });
  return m;
}

template <class T, int Flavors>
class Eigensystem {
 public:
  using Matrix = Hermitian<T, Flavors>;

  Eigensystem() = default;
  MOA_INLINE explicit Eigensystem(const Matrix& m) {
    for (int a = 0; a < Flavors; ++a) {
      values[a] = m[a];
      for (int b = 0; b < Flavors; ++b) {
        vectors_[a][b] = {T(a == b ? 1.0 : 0.0), T(0.0)};
      }
    }
    for (int pair = 0; pair < pairs; ++pair) {
      upper_[pair] = {m[real_index(Flavors, pair)], m[imag_index(Flavors, pair)]};
    }
    // One rotation is exact for two flavors. For three, the convergence is better than quadratic.
#pragma GCC unroll 1
    for (int sweep = 0; sweep < (Flavors == 2 ? 1 : 4); ++sweep) {
      unroll<pairs>([&](auto pair) MOA_LAMBDA { this->template rotate<pair>(); });
    }
  }

  /// |i⟩⟨i|
  [[nodiscard]] MOA_INLINE Matrix projector(int i) const {
    return from_elements([&](int a, int b) MOA_LAMBDA { return outer(i, i, a, b); });
  }

  /// |i⟩⟨j| + |j⟩⟨i|, and i times their difference.
  [[nodiscard]] MOA_INLINE std::array<Matrix, 2> transitions(int i, int j) const {
    return {from_elements([&](int a, int b)
                              MOA_LAMBDA { return outer(i, j, a, b) + outer(j, i, a, b); }),
            from_elements([&](int a, int b) MOA_LAMBDA {
              const Element difference = outer(i, j, a, b) - outer(j, i, a, b);
              return Element{-difference.im, difference.re};
            })};
  }

  std::array<T, Flavors> values;

 private:
  using Element = ComplexOf<T>;
  static constexpr int pairs = Flavors * (Flavors - 1) / 2;

  [[nodiscard]] MOA_INLINE Element outer(int i, int j, int a, int b) const {
    return vectors_[i][a] * vectors_[j][b].conjugate();
  }

  template <class Make>
  MOA_INLINE static Matrix from_elements(Make&& element) {
    Matrix m;
    for (int a = 0; a < Flavors; ++a) {
      m[a] = element(a, a).re;
    }
    for (int pair = 0; pair < pairs; ++pair) {
      const Element upper = element(pair_row(pair), pair_column(pair));
      m[real_index(Flavors, pair)] = upper.re;
      m[imag_index(Flavors, pair)] = upper.im;
    }
    return m;
  }

  /// Turns the coherence of one pair to zero.
  template <int Pair>
  MOA_INLINE void rotate() {
    constexpr int p = pair_row(Pair);
    constexpr int q = pair_column(Pair);
    const Element coherence = upper_[Pair];
    const T size = coherence.re * coherence.re + coherence.im * coherence.im;
    const T half_gap = T(0.5) * (values[q] - values[p]);
    const T radius_squared = max(half_gap * half_gap + size, T(tiny));
    const T unsigned_ratio =
        one_over(abs(half_gap) + radius_squared * inverse_sqrt(radius_squared));
    const T ratio =
        select(half_gap < T(0.0), -unsigned_ratio, unsigned_ratio);  // tan θ/|coherence|
    const T shift = ratio * size;
    const T cosine = inverse_sqrt(T(1.0) + ratio * shift);
    const Element sine = (cosine * ratio) * coherence;
    const auto turn = [&](Element& first, Element& second) MOA_LAMBDA {
      const Element turned = cosine * first - sine.conjugate() * second;
      second = sine * first + cosine * second;
      first = turned;
    };
    values[p] = values[p] - shift;
    values[q] = values[q] + shift;
    upper_[Pair] = {T(0.0), T(0.0)};
    for (int a = 0; a < Flavors; ++a) {
      turn(vectors_[p][a], vectors_[q][a]);
    }
    if constexpr (Flavors == 3) {
      constexpr int r = 3 - p - q;
      const auto in_row = [](const Element& upper, int column)
                              MOA_LAMBDA { return r < column ? upper : upper.conjugate(); };
      Element first = in_row(upper_[pair_index(r, p)], p);
      Element second = in_row(upper_[pair_index(r, q)], q);
      turn(first, second);
      upper_[pair_index(r, p)] = in_row(first, p);
      upper_[pair_index(r, q)] = in_row(second, q);
    }
  }

  std::array<Element, pairs> upper_;                           // what is left off the diagonal
  std::array<std::array<Element, Flavors>, Flavors> vectors_;  // [eigenvalue][flavor]
};

}  // namespace moa::moment
