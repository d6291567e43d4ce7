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

/// One of LoopedClosures, or a plug-in. They are compiled apart, and once for all axes.
template <class V, int Flavors>
using LoopedClosure = void (*)(const KernelSetup&, const Moments<V, Flavors>& own,
                               const Moments<V, Flavors>& other, Pressure<V, Flavors>& result);

template <class V, int Flavors>
LoopedClosure<V, Flavors> looped_closure(int closure_index);

template <class V, int Flavors>
class VectorClosure {
 public:
  // Two cells at a time: each closure is one long chain, and the other fills its waits.
  using Pressures = std::array<Pressure<V, Flavors>, 2>;
  using Rows = std::array<std::array<Hermitian<V, Flavors>, 3>, 2>;

  explicit VectorClosure(const KernelSetup& setup) : setup_(setup) {
    unroll<std::tuple_size_v<BuiltinClosures>>([&](auto index) MOA_LAMBDA {
      using Builtin = std::tuple_element_t<index, BuiltinClosures>;
      if (index == setup.closure_index) {
        whole_ = whole_of<Builtin>;
        row_ = {row_of<Builtin, 0>, row_of<Builtin, 1>, row_of<Builtin, 2>};
      }
    });
    if (whole_ == nullptr) {
      looped_ = looped_closure<V, Flavors>(setup.closure_index);
    }
  }

  /// P of the two kinds of a group.
  MOA_INLINE void whole(const Moments<V, Flavors>* kinds, Pressures& result) const {
    if (looped_ == nullptr) {
      whole_(kinds, result);
    } else {
      looped_(setup_, kinds[0], kinds[1], result[0]);
      looped_(setup_, kinds[1], kinds[0], result[1]);
    }
  }

  /// P^{jk} for one j, on both sides of a face. `others` are the sides of the other kind.
  MOA_INLINE void rows(int j, const Moments<V, Flavors>* sides, const Moments<V, Flavors>* others,
                       Rows& result) const {
    if (looped_ == nullptr) {
      row_[j](sides, result);
    } else {
      looped_rows(j, sides, others, result);
    }
  }

 private:
  MOA_KERNEL void looped_rows(int j, const Moments<V, Flavors>* sides,
                              const Moments<V, Flavors>* others, Rows& result) const {
    for (int side = 0; side < 2; ++side) {
      Pressure<V, Flavors> p;
      looped_(setup_, sides[side], others[side], p);
      for (int k = 0; k < 3; ++k) {
        result[side][k] = p[tensor_index(j, k)];
      }
    }
  }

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

  const KernelSetup& setup_;
  void (*whole_)(const Moments<V, Flavors>* pair, Pressures&) = nullptr;
  std::array<void (*)(const Moments<V, Flavors>* pair, Rows&), 3> row_{};
  LoopedClosure<V, Flavors> looped_ = nullptr;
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

/// Scales rates of change by the drive factors of collisions.
template <class V, int Flavors>
MOA_INLINE void apply_drive(const Opaqueness& opaqueness, Moments<V, Flavors>& rates) {
  for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t /*variable*/) MOA_LAMBDA {
    rates[m][c] = V(opaqueness.drive[m == 0 ? 0 : 1][c]) * rates[m][c];
  });
}

}  // namespace moa::moment
