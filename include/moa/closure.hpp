// Version 1 of the interface of closure plug-ins, with plain complex matrices. closure2.hpp is much
// faster. Both need C++17 and the standard library, and docs/plugins.md describes them.
//
//   moa::closure::Pressure isotropic(const moa::closure::Moments& m) {
//     moa::closure::Pressure p;
//     p[0][0] = p[1][1] = p[2][2] = m.density / 3.0;
//     return p;
//   }
//   MOA_CLOSURE("my_isotropic", isotropic)
#pragma once

#include <array>
#include <complex>
#include <limits>
#include <type_traits>

extern "C" {

/// What a plug-in's one symbol, `const MoaClosure* moa_closure(void)`, returns. MOA_CLOSURE writes
/// it for C++; any language with a C interface can do the same.
struct MoaClosure {
  int interface_version;  // the first member in every version
  int sees_both_kinds;    // if 0, `other` is all zeros
  const char* name;

  /// `own` and `other` are N, F_x, F_y, F_z, and `result` is P^jk by rows. Each matrix is 18
  /// doubles: 3×3 by rows, with Re and Im side by side. Many threads call it at once.
  void (*pressure)(int flavors, const double* own, const double* other, double* result);
};
}

namespace moa::closure {

inline constexpr int interface_version = 1;

using Complex = std::complex<double>;

/// A matrix in flavor space. Two flavors fill its upper left corner, and the rest is zero.
struct Matrix {
  std::array<Complex, 9> elements{};

  Complex& operator()(int a, int b) { return elements[3 * a + b]; }
  const Complex& operator()(int a, int b) const { return elements[3 * a + b]; }

  static Matrix identity(int flavors) {
    Matrix m;
    for (int a = 0; a < flavors; ++a) {
      m(a, a) = 1;
    }
    return m;
  }
};

inline Matrix& operator+=(Matrix& x, const Matrix& y) {
  for (int i = 0; i < 9; ++i) {
    x.elements[i] += y.elements[i];
  }
  return x;
}

template <class Number, class = std::enable_if_t<std::is_convertible_v<Number, Complex>>>
Matrix operator*(Number factor, Matrix m) {
  for (Complex& element : m.elements) {
    element *= factor;
  }
  return m;
}

inline Matrix operator*(const Matrix& m, double factor) { return factor * m; }
inline Matrix operator/(const Matrix& m, double divisor) { return (1 / divisor) * m; }
inline Matrix operator+(Matrix x, const Matrix& y) { return x += y; }
inline Matrix operator-(Matrix x, const Matrix& y) { return x += -1.0 * y; }

inline Matrix operator*(const Matrix& x, const Matrix& y) {
  Matrix product;
  for (int i = 0; i < 9; ++i) {
    for (int c = 0; c < 3; ++c) {
      product.elements[i] += x(i / 3, c) * y(c, i % 3);
    }
  }
  return product;
}

inline Matrix adjoint(const Matrix& m) {
  Matrix result;
  for (int i = 0; i < 9; ++i) {
    result.elements[i] = std::conj(m(i % 3, i / 3));
  }
  return result;
}

/// The real part of the trace, which is all of it for a Hermitian matrix or a product of two.
inline double trace(const Matrix& m) { return (m(0, 0) + m(1, 1) + m(2, 2)).real(); }

/// Neutrinos or antineutrinos of one energy group in one cell, in an arbitrary unit of density.
/// Antineutrinos come as N̄* and F̄*, which change with the flavor basis as N and F do.
struct Moments {
  int flavors = 2;
  Matrix density;              // N
  std::array<Matrix, 3> flux;  // F^j, in units of c
};

/// P^jk. It must be Hermitian in flavor and symmetric in j and k.
using Pressure = std::array<std::array<Matrix, 3>, 3>;

namespace detail {

template <auto Function>
inline constexpr bool sees_both_kinds =
    std::is_invocable_v<decltype(Function), const Moments&, const Moments&>;

inline Moments read_moments(int flavors, const double* values) {
  Moments moments;
  moments.flavors = flavors;
  for (int m = 0; m < 4; ++m) {
    for (Complex& element : (m == 0 ? moments.density : moments.flux[m - 1]).elements) {
      element = {values[0], values[1]};
      values += 2;
    }
  }
  return moments;
}

template <auto Function>
void call(int flavors, const double* own, [[maybe_unused]] const double* other, double* result) {
  Pressure pressure;
  try {
    if constexpr (sees_both_kinds<Function>) {
      pressure = Function(read_moments(flavors, own), read_moments(flavors, other));
    } else {
      pressure = Function(read_moments(flavors, own));
    }
  } catch (...) {
    // An exception cannot cross the C interface. Moa reports a NaN.
    pressure[0][0](0, 0) = std::numeric_limits<double>::quiet_NaN();
  }
  for (int jk = 0; jk < 9; ++jk) {
    for (const Complex& element : pressure[jk / 3][jk % 3].elements) {
      *result++ = element.real();
      *result++ = element.imag();
    }
  }
}

}  // namespace detail
}  // namespace moa::closure

/// Exports `function` as the file's closure. It takes one `const Moments&`, or two: the kind whose
/// pressure is wanted, and the other kind of the same energy group.
#define MOA_CLOSURE(name, function)                                                             \
  extern "C" __attribute__((visibility("default"))) const MoaClosure* moa_closure() {           \
    static const MoaClosure exported{moa::closure::interface_version,                           \
                                     moa::closure::detail::sees_both_kinds<(function)>, (name), \
                                     moa::closure::detail::call<(function)>};                   \
    return &exported;                                                                           \
  }
