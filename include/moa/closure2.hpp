// Version 2 of the interface of closure plug-ins. It needs C++17 and the standard library.
// docs/plugins.md is the tutorial.
//
//   using namespace moa::closure2;
//
//   struct Isotropic {
//     template <class Real, int Flavors>
//     Pressure<Real, Flavors> operator()(const Moments<Real, Flavors>& m) const {
//       return pressure_from([&](int j, int k) { return Real(j == k ? 1.0 / 3 : 0) * m.density; });
//     }
//   };
//   MOA_CLOSURE_2("my_isotropic", Isotropic)
#pragma once

#include <array>
#include <cstddef>
#include <cstdio>
#include <exception>
#include <type_traits>
#include <utility>

extern "C" {

/// Whose pressure is wanted, and how the gas started.
struct MoaReference {
  int flavors;
  int kind;   // 0 for neutrinos, and 1 for antineutrinos
  int group;  // the energy group, from 0

  /// N, F_x, F_y and F_z of each flavor at t = 0, in the unit of the cells: of this kind, and of
  /// the group's other kind.
  std::array<std::array<double, 4>, 3> own;
  std::array<std::array<double, 4>, 3> other;
};

/// Rows of `count` numbers, each `stride` numbers after the last. A matrix takes flavors² rows, in
/// the order of `moa::closure2::Matrix`.
struct MoaCells {
  std::ptrdiff_t count;
  std::ptrdiff_t stride;
  const void* own;    // N, F_x, F_y, F_z
  const void* other;  // the same of the other kind. Null unless the closure sees both
  void* pressure;     // P_xx, P_xy, P_xz, P_yy, P_yz, P_zz
};

/// What a plug-in's one symbol, `moa_closure(void)`, returns. MOA_CLOSURE_2 writes it for C++; any
/// language with a C interface can do the same. A function that fails writes why into `message`,
/// which holds 512 bytes, and leaves it empty otherwise.
struct MoaClosure2 {
  int interface_version;  // 2
  int sees_both_kinds;
  const char* name;
  int needs_linear_advection;  // if not 0, Moa refuses to run it with a limiter
  int cells_per_call;          // how many Moa should gather if a call costs much, or else 0

  /// Called once for each kind and group of a case, and matched by `release`. If they are null,
  /// `prepared` is the MoaReference.
  void* (*prepare)(const MoaReference* reference, char* message);
  void (*release)(void* prepared);

  /// For rows of doubles, and of floats. The second may be null. Many threads call them at once.
  void (*pressure)(const void* prepared, const MoaCells* cells, char* message);
  void (*pressure_in_single)(const void* prepared, const MoaCells* cells, char* message);
};
}

namespace moa::closure2 {

inline constexpr int interface_version = 2;
inline constexpr int message_size = 512;

using Reference = MoaReference;

/// A Hermitian matrix in flavor as its real numbers: the diagonal, and then Re and Im of each
/// element above it. That is ee, xx, Re ex, Im ex for two flavors. Three have eμ, eτ and μτ.
template <class Real, int Flavors>
struct Matrix {
  static constexpr int size = Flavors * Flavors;

  std::array<Real, size> numbers{};

  Real& operator[](int i) { return numbers[i]; }
  const Real& operator[](int i) const { return numbers[i]; }

  static Matrix identity() {
    Matrix m;
    for (int a = 0; a < Flavors; ++a) {
      m[a] = 1;
    }
    return m;
  }

  friend Matrix operator+(Matrix x, const Matrix& y) {
#pragma GCC unroll 9
    for (int i = 0; i < size; ++i) {
      x[i] += y[i];
    }
    return x;
  }

  friend Matrix operator*(Real factor, Matrix m) {
#pragma GCC unroll 9
    for (int i = 0; i < size; ++i) {
      m[i] *= factor;
    }
    return m;
  }

  friend Matrix operator-(const Matrix& x, const Matrix& y) { return x + Real(-1) * y; }

  friend Real trace(const Matrix& m) { return Flavors == 2 ? m[0] + m[1] : m[0] + m[1] + m[2]; }
};

/// Neutrinos or antineutrinos of one energy group in one cell, in an arbitrary unit of density.
/// Antineutrinos come as N̄* and F̄*, which change with the flavor basis as N and F do.
template <class Real, int Flavors>
struct Moments {
  Matrix<Real, Flavors> density;              // N
  std::array<Matrix<Real, Flavors>, 3> flux;  // F^j, in units of c
};

/// P^xx, P^xy, P^xz, P^yy, P^yz and P^zz.
template <class Real, int Flavors>
using Pressure = std::array<Matrix<Real, Flavors>, 6>;

/// The Pressure whose P^jk is `component(j, k)`. Unlike a loop, this is sure to be unrolled, which
/// lets the compiler work on many cells at once.
template <class Component>
auto pressure_from(const Component& component) {
  return std::array{component(0, 0), component(0, 1), component(0, 2),
                    component(1, 1), component(1, 2), component(2, 2)};
}

namespace detail {

template <class Closure>
inline constexpr bool sees_both_kinds =
    std::is_invocable_v<const Closure&, const Moments<double, 2>&, const Moments<double, 2>&>;

template <class Closure, class = void>
inline constexpr bool needs_linear_advection = false;
template <class Closure>
inline constexpr bool
    needs_linear_advection<Closure, std::void_t<decltype(Closure::needs_linear_advection)>> =
        Closure::needs_linear_advection;

template <class Closure>
struct Prepared {
  int flavors;
  Closure closure;
};

/// An exception cannot cross the C interface, so it becomes the message.
template <class Work>
void report_exception(char* message, const Work& work) {
  try {
    work();
  } catch (const std::exception& error) {
    std::snprintf(message, message_size, "it threw: %s", error.what());
  } catch (...) {
    std::snprintf(message, message_size, "it threw");
  }
}

template <class Closure>
void* prepare(const MoaReference* reference, char* message) {
  Prepared<Closure>* prepared = nullptr;
  report_exception(message, [&] {
    if constexpr (std::is_constructible_v<Closure, const Reference&>) {
      prepared = new Prepared<Closure>{reference->flavors, Closure(*reference)};
    } else {
      prepared = new Prepared<Closure>{reference->flavors, Closure()};
    }
  });
  return prepared;
}

template <class Closure>
void release(void* prepared) {
  delete static_cast<Prepared<Closure>*>(prepared);
}

template <class Real, int Flavors, int... Row>
Moments<Real, Flavors> read_cell(const Real* cell, std::ptrdiff_t stride,
                                 std::integer_sequence<int, Row...> /*rows*/) {
  constexpr int size = Flavors * Flavors;
  Moments<Real, Flavors> m;
  ((m.density[Row] = cell[Row * stride]), ...);
#pragma GCC unroll 3
  for (int j = 0; j < 3; ++j) {
    ((m.flux[j][Row] = cell[((j + 1) * size + Row) * stride]), ...);
  }
  return m;
}

template <class Real, int Flavors, int... Row>
void write_cell(const Pressure<Real, Flavors>& p, Real* cell, std::ptrdiff_t stride,
                std::integer_sequence<int, Row...> /*rows*/) {
  constexpr int size = Flavors * Flavors;
  ((cell[Row * stride] = p[Row / size][Row % size]), ...);
}

/// With the closure inlined, the compiler can give each lane of a vector one of the cells.
template <class Real, int Flavors, class Closure>
__attribute__((flatten)) void close_cells(const Closure& closure, const MoaCells cells) {
  constexpr std::make_integer_sequence<int, Flavors * Flavors> of_matrix;
  constexpr std::make_integer_sequence<int, 6 * Flavors * Flavors> of_pressure;
  const auto* own = static_cast<const Real*>(cells.own);
  [[maybe_unused]] const auto* other = static_cast<const Real*>(cells.other);
  auto* result = static_cast<Real*>(cells.pressure);
#if !defined(__clang__) && defined(__GNUC__)
#pragma GCC ivdep
#endif
  for (std::ptrdiff_t i = 0; i < cells.count; ++i) {
    const auto m = read_cell<Real, Flavors>(own + i, cells.stride, of_matrix);
    if constexpr (sees_both_kinds<Closure>) {
      write_cell(closure(m, read_cell<Real, Flavors>(other + i, cells.stride, of_matrix)),
                 result + i, cells.stride, of_pressure);
    } else {
      write_cell(closure(m), result + i, cells.stride, of_pressure);
    }
  }
}

template <class Closure, class Real>
void call(const void* prepared, const MoaCells* cells, char* message) {
  const auto& ready = *static_cast<const Prepared<Closure>*>(prepared);
  report_exception(message, [&] {
    if (ready.flavors == 2) {
      close_cells<Real, 2>(ready.closure, *cells);
    } else {
      close_cells<Real, 3>(ready.closure, *cells);
    }
  });
}

template <class Closure>
MoaClosure2 describe(const char* name) {
  return {interface_version,
          sees_both_kinds<Closure>,
          name,
          needs_linear_advection<Closure>,
          0,
          prepare<Closure>,
          release<Closure>,
          call<Closure, double>,
          call<Closure, float>};
}

}  // namespace detail
}  // namespace moa::closure2

/// Exports the class `Closure` as the file's closure. Its call operator takes one `Moments`, or
/// two: the kind whose pressure is wanted, and the other kind of the same energy group. It may have
/// a constructor that takes a `const Reference&`.
#define MOA_CLOSURE_2(name, Closure)                                                    \
  extern "C" __attribute__((visibility("default"))) const MoaClosure2* moa_closure() {  \
    static const MoaClosure2 exported = moa::closure2::detail::describe<Closure>(name); \
    return &exported;                                                                   \
  }
