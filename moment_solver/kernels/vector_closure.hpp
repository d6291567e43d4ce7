// Closures on vectors of cells, behind function pointers: the loops are then compiled once, not
// once for each closure.
#pragma once

#include "core/simd.hpp"
#include "kernels.hpp"
#include "moment_solver/closures.hpp"

namespace moa::moment {

using Vector = simd::Vector<double>;
constexpr int lanes = simd::lanes<double>;

#ifdef __AVX512F__
// A division or root takes as long as thirty multiplications here. Two Newton steps take the
// processor's 14-bit estimates to full precision in a quarter of that.
template <>
MOA_INLINE Vector one_over(const Vector& x) {
  Vector y = _mm512_rcp14_pd(x);
  unroll<2>([&](int /*step*/) MOA_LAMBDA { y = y + y * (Vector(1.0) - x * y); });
  return y;
}

template <>
MOA_INLINE Vector inverse_sqrt(const Vector& x) {
  Vector y = _mm512_rsqrt14_pd(x);
  unroll<2>([&](int /*step*/) MOA_LAMBDA { y = y + Vector(0.5) * y * (Vector(1.0) - x * y * y); });
  return y;
}
#endif

template <class V, int Flavors>
struct VectorClosure {
  // Two cells at a time: each closure is one long chain, and the other fills its waits.
  using Pressures = std::array<Pressure<V, Flavors>, 2>;
  using Rows = std::array<std::array<Hermitian<V, Flavors>, 3>, 2>;

  void (*whole)(const Moments<V, Flavors>* pair, Pressures&);
  std::array<void (*)(const Moments<V, Flavors>* pair, Rows&), 3> row;  // P^{jk} for one j

  explicit VectorClosure(const KernelSetup& setup) : whole(nullptr), row{} {
    unroll<std::tuple_size_v<BuiltinClosures>>([&](auto index) MOA_LAMBDA {
      using Builtin = std::tuple_element_t<index, BuiltinClosures>;
      if (index == setup.closure_index) {
        whole = whole_of<Builtin>;
        row = {row_of<Builtin, 0>, row_of<Builtin, 1>, row_of<Builtin, 2>};
      }
    });
  }

 private:
  template <class Builtin>
  MOA_KERNEL static void whole_of(const Moments<V, Flavors>* __restrict pair,
                                  Pressures& __restrict result) {
    unroll<2>([&](int i) MOA_LAMBDA {
      const Pressure<V, Flavors> p = Builtin::pressure(pair[i]);
      unroll<6 * Flavors * Flavors>([&](int n)
                                        MOA_LAMBDA { result[i][n % 6][n / 6] = p[n % 6][n / 6]; });
    });
  }

  template <class Builtin, int J>
  MOA_KERNEL static void row_of(const Moments<V, Flavors>* __restrict pair,
                                Rows& __restrict result) {
    unroll<2>([&](int i) MOA_LAMBDA {
      const Pressure<V, Flavors> p = Builtin::pressure(pair[i]);
      unroll<3 * Flavors * Flavors>(
          [&](int n) MOA_LAMBDA { result[i][n % 3][n / 3] = p[tensor_index(J, n % 3)][n / 3]; });
    });
  }
};

/// Calls `visit(moment, component, variable)` for every real number of N and F.
template <int Flavors, class Visit>
MOA_INLINE void for_each_variable(Visit&& visit) {
  constexpr int size = Flavors * Flavors;
  unroll<4>([&](int m) MOA_LAMBDA {
    unroll<size>([&](int c) MOA_LAMBDA { visit(m, c, std::ptrdiff_t{m} * size + c); });
  });
}

/// True in the first `count` lanes.
MOA_INLINE Vector::batch_bool_type first_lanes(int count) {
  static constexpr std::array<double, row_padding> numbers{0, 1, 2, 3, 4, 5, 6, 7};
  return simd::load(numbers.data()) < Vector(count);
}

}  // namespace moa::moment
