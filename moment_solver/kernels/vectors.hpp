// Vectors of cells, in either precision.
#pragma once

#include "core/compute/simd.hpp"
#include "moment_solver/closures/moments.hpp"
#include "moment_solver/kernels.hpp"

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace moa::moment {

using Doubles = simd::Vector<double>;
using Floats = simd::Vector<float>;

template <class V>
constexpr int lanes = static_cast<int>(V::size);

#ifdef __AVX512F__
// A division or root of doubles takes as long as thirty multiplications here. Two Newton steps take
// the processor's 14-bit estimates to full precision in a quarter of that.
template <>
MOA_INLINE Doubles one_over(const Doubles& x) {
  Doubles y = _mm512_rcp14_pd(x);
  unroll<2>([&](int /*step*/) MOA_LAMBDA { y = y + y * (Doubles(1.0) - x * y); });
  return y;
}

template <>
MOA_INLINE Doubles quotient(const Doubles& numerator, const Doubles& x) {
  return numerator * one_over(x);
}

template <>
MOA_INLINE Doubles inverse_sqrt(const Doubles& x) {
  Doubles y = _mm512_rsqrt14_pd(x);
  unroll<2>([&](int /*step*/)
                MOA_LAMBDA { y = y + Doubles(0.5) * y * (Doubles(1.0) - x * y * y); });
  return y;
}

template <>
MOA_INLINE Doubles square_root(const Doubles& x) {
  return x * inverse_sqrt(max(x, Doubles(tiny)));
}
#endif

/// `value` in every lane.
template <class V>
MOA_INLINE V broadcast(double value) {
  return V(static_cast<typename V::value_type>(value));
}

/// True in the first `count` lanes.
template <class V>
MOA_INLINE typename V::batch_bool_type first_lanes(int count) {
  static constexpr std::array<typename V::value_type, 16> numbers{0, 1, 2,  3,  4,  5,  6,  7,
                                                                  8, 9, 10, 11, 12, 13, 14, 15};
  return simd::load(numbers.data()) < broadcast<V>(count);
}

/// While it lives, this thread's floats below 1e-38 count as zero. Products of small coherences
/// land there all the time, and x86 processors take a hundred cycles for each.
template <class V>
class FlushDenormals {
#ifdef __SSE2__
 public:
  MOA_INLINE FlushDenormals() {
    if constexpr (SinglePrecision<V>) {
      constexpr unsigned flush_results = 0x8000;
      constexpr unsigned flush_operands = 0x40;
      _mm_setcsr(saved_ | flush_results | flush_operands);
    }
  }
  MOA_INLINE ~FlushDenormals() {
    if constexpr (SinglePrecision<V>) {
      _mm_setcsr(saved_);
    }
  }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  unsigned saved_ = _mm_getcsr();
#endif
};

/// Calls `visit(moment, component, variable)` for every real number of N and F.
template <int Flavors, class Visit>
MOA_INLINE void for_each_variable(Visit&& visit) {
  constexpr int size = Flavors * Flavors;
  unroll<4>([&](int m) MOA_LAMBDA {
    unroll<size>([&](int c) MOA_LAMBDA { visit(m, c, std::ptrdiff_t{m} * size + c); });
  });
}

/// Calls `visit(offset, count, first cell)` for each vector of a tile. `count` may be more than its
/// lanes.
template <class V, class Visit>
MOA_INLINE void for_each_vector(const KernelSetup& setup, const Tile& tile, Visit&& visit) {
  for (int i = 0; i < tile.cells[0]; ++i) {
    for (int j = 0; j < tile.cells[1]; ++j) {
      for (int k = 0; k < tile.cells[2]; k += lanes<V>) {
        visit(tile.offset + i * setup.stride[0] + j * setup.stride[1] + k, tile.cells[2] - k,
              Index3{tile.first[0] + i, tile.first[1] + j, tile.first[2] + k});
      }
    }
  }
}

}  // namespace moa::moment
