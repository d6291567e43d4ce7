// Copying rows of cells, in whole vectors.
#pragma once

#include <cstring>

#include "moment_solver/kernels/vectors.hpp"
#include "moment_solver/reconstruction.hpp"

namespace moa::moment {

/// It may write up to a vector beyond each row's `count` cells.
template <class V, class Real>
MOA_INLINE void copy_rows(const Real* from, std::ptrdiff_t from_stride, Real* to,
                          std::ptrdiff_t to_stride, std::ptrdiff_t rows, int count) {
#pragma GCC unroll 1
  for (int row = 0; row < rows; ++row, from += from_stride, to += to_stride) {
    for (int k = 0; k < count; k += lanes<V>) {
      simd::store(to + k, simd::load(from + k));
    }
  }
}

/// The same for periodic rows, with the cells of each end beyond the other.
template <class V, class Real>
MOA_INLINE void copy_with_images(const Real* from, std::ptrdiff_t from_stride, Real* to,
                                 std::ptrdiff_t to_stride, std::ptrdiff_t rows, int count) {
#pragma GCC unroll 1
  for (int row = 0; row < rows; ++row, from += from_stride, to += to_stride) {
    copy_rows<V>(from, 0, to, 0, 1, count);
    std::memcpy(to - widest_halo, from + count - widest_halo, widest_halo * sizeof(Real));
    std::memcpy(to + count, from, widest_halo * sizeof(Real));
  }
}

}  // namespace moa::moment
