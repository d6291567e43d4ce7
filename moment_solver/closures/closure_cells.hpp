#pragma once

#include <cstddef>

namespace moa::moment {

/// Many cells of one kind and group, as rows of numbers that are `stride` apart:
///
///   own, other:   [N, F_x, F_y, F_z][packed component][cell]
///   pressure:     [tensor index][packed component][cell]
///
/// Antineutrinos go in and come out complex conjugated, as the solver holds them.
template <class Real>
struct ClosureCells {
  int count;
  std::ptrdiff_t stride;
  const Real* own;
  const Real* other;  // the group's other kind, for a closure that sees it
  Real* pressure;
};

}  // namespace moa::moment
