// H x = b for a positive definite H, without branches, so that it serves a vector of cells.
#pragma once

#include "moment_solver/closures/moments.hpp"

namespace moa::moment {

template <class T, int Size>
class CholeskySystem {
 public:
  MOA_INLINE CholeskySystem() {
    for (int row = Size + 1; row < Size + together; ++row) {
      rows_[row].fill(T(0.0));
    }
  }

  /// Only the lower triangle is read.
  MOA_INLINE T& at(int row, int column) { return rows_[row][column]; }
  MOA_INLINE T& right_side(int i) { return rows_[Size][i]; }

  /// Puts x in the place of b, and returns bᵀx. The matrix is used up.
  MOA_INLINE T solve() {
    // As a last row of the matrix, b turns into L⁻¹ b while H turns into L.
    T square(0.0);
#pragma GCC unroll 1
    for (int column = 0; column < Size; ++column) {
      factor_column(column);
      square = square + right_side(column) * right_side(column);
    }
#pragma GCC unroll 1
    for (int row = Size - 1; row >= 0; --row) {
      const T x = right_side(row) = right_side(row) * at(row, row);
#pragma GCC unroll 1
      for (int column = 0; column < row; ++column) {
        right_side(column) = right_side(column) - at(row, column) * x;
      }
    }
    return square;
  }

 private:
  /// Each row's sum is one long chain, and the others fill its waits.
  static constexpr int together = 4;

  /// The diagonal gets the inverse of L's.
  MOA_INLINE void factor_column(int column) {
    T inverse(0.0);
#pragma GCC unroll 1
    for (int first = column; first <= Size; first += together) {
      std::array<T, together> sums;
      unroll<together>([&](int r) MOA_LAMBDA { sums[r] = at(first + r, column); });
#pragma GCC unroll 1
      for (int i = 0; i < column; ++i) {
        const T upper = at(column, i);
        unroll<together>([&](int r) MOA_LAMBDA { sums[r] = sums[r] - at(first + r, i) * upper; });
      }
      if (first == column) {
        inverse = inverse_sqrt(max(sums[0], T(1e-14)));
      }
      unroll<together>([&](int r) MOA_LAMBDA { at(first + r, column) = sums[r] * inverse; });
    }
    at(column, column) = inverse;
  }

  std::array<std::array<T, Size>, Size + together> rows_;
};

}  // namespace moa::moment
