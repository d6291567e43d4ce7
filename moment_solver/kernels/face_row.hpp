// A row of faces with the states on their two sides, and what all closures do with it.
#pragma once

#include "moment_solver/hlle.hpp"
#include "moment_solver/kernels/vector_closure.hpp"

namespace moa::moment {

/// The faces of a whole tile, for a closure whose calls cost much. Advection then goes through the
/// tile twice: first it only gathers the states, and then it finds their pressures here.
template <class Real>
struct FaceQueue {
  Real* states;     // [kind][variable][face]
  Real* pressures;  // [kind][tensor index][component][face]
  std::ptrdiff_t stride;
  int count = 0;  // the states that have been gathered, or used
  bool gathering = false;
};

/// Each pointer is a row of scratch, [kind][variable][face].
template <class V>
struct FaceRow {
  using Real = typename V::value_type;

  const Real* left;
  const Real* right;
  Real* flux;
  std::ptrdiff_t pitch;
  int faces;
  int storage_axis;
  int species;                   // of the first kind
  const Opaqueness* opaqueness;  // likewise, or null
  Real* spare;                   // three more rows
  FaceQueue<Real>* queue;        // or null

  /// In the place of `opaqueness`: the share of the dissipation that each face keeps, from the
  /// first kind's first component on. The drive factors then act on the cells.
  const Real* dissipation;
  const CellTerms<Real>* terms;

  [[nodiscard]] MOA_INLINE bool is_opaque() const {
    return opaqueness != nullptr || dissipation != nullptr;
  }
};

template <int Flavors, class V>
MOA_INLINE FaceRow<V> of_kind(FaceRow<V> row, int kind) {
  const std::ptrdiff_t offset = row.pitch * kind * 4 * Flavors * Flavors;
  row.left += offset;
  row.right += offset;
  row.flux += offset;
  row.opaqueness = row.opaqueness != nullptr ? row.opaqueness + kind : nullptr;
  if (row.dissipation != nullptr) {
    row.dissipation += row.terms->drive(kind, 0) - row.terms->drive(0, 0);
  }
  return row;
}

/// The places of N, F_x, F_y and F_z in a row.
using Places = std::array<std::ptrdiff_t, 4>;

template <class V, class Real>
MOA_INLINE std::array<V, 4> load_component(const Real* first, const Places& places) {
  return {simd::load(first), simd::load(first + places[1]), simd::load(first + places[2]),
          simd::load(first + places[3])};
}

template <class V, int Flavors, class Real>
MOA_INLINE std::array<V, 4> load_traces(const Real* first, const Places& places,
                                        std::ptrdiff_t pitch) {
  std::array<V, 4> sum = load_component<V>(first, places);
  unroll<Flavors - 1>([&](int a) MOA_LAMBDA {
    const std::array<V, 4> next = load_component<V>(first + (a + 1) * pitch, places);
    unroll<4>([&](int m) MOA_LAMBDA { sum[m] = sum[m] + next[m]; });
  });
  return sum;
}

/// Collisions keep only a share of the dissipation of N, and scale all fluxes by their drive.
template <int Flavors, class V, class Solver>
MOA_INLINE void apply_opaqueness(const FaceRow<V>& row, int k, const Solver& hlle) {
  constexpr int size = Flavors * Flavors;
#pragma GCC unroll 1
  for (int c = 0; c < size; ++c) {
    const std::ptrdiff_t at = c * row.pitch + k;
    const V jump = hlle.jump(simd::load(row.left + at), simd::load(row.right + at));
    if (row.opaqueness == nullptr) {
      const V kept = simd::load(row.dissipation + c * row.terms->pitch + k);
      simd::store(row.flux + at, simd::load(row.flux + at) + (kept - V(1.0)) * jump);
      continue;
    }
    const Opaqueness& opaqueness = *row.opaqueness;
    const V removed = broadcast<V>(opaqueness.dissipation[row.storage_axis][c] - 1) * jump;
    simd::store(row.flux + at,
                broadcast<V>(opaqueness.drive[0][c]) * (simd::load(row.flux + at) + removed));
    for (int m = 1; m < 4; ++m) {
      auto* flux = row.flux + at + m * row.pitch * size;
      simd::store(flux, broadcast<V>(opaqueness.drive[1][c]) * simd::load(flux));
    }
  }
}

}  // namespace moa::moment
