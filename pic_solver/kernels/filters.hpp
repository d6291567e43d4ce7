// What gather and deposit share. All particles of a ray sit at the same place in their cells, so
// both are separable filters over contiguous rows: no scatter and no atomics. They take a batch of
// rays at a time, which then share each load and store of the fields.
#pragma once

#include "core/simd.hpp"
#include "kernels.hpp"

namespace moa::pic {

template <class V, int Taps>
struct Weights {
  std::array<V, Taps> w;

  Weights() = default;
  MOA_INLINE explicit Weights(const Shape& shape) {
    unroll<Taps>(
        [&](int t) MOA_LAMBDA { w[t] = V(static_cast<typename V::value_type>(shape.weights[t])); });
  }

  /// Σ w[t] value(t)
  template <class Value>
  [[nodiscard]] MOA_INLINE V apply(const Value& value) const {
    V sum = w[0] * value(0);
    unroll<Taps - 1>([&](int t) MOA_LAMBDA { sum = sum + w[t + 1] * value(t + 1); });
    return sum;
  }

  /// The same, with value(t) = from[t · stride].
  template <class Real>
  [[nodiscard]] MOA_INLINE V apply(const Real* from, std::ptrdiff_t stride) const {
    return apply([&](int t) MOA_LAMBDA { return V::load_unaligned(from + t * stride); });
  }
};

/// The last `Taps` rows of a column, oldest first, in registers.
template <class V, int Taps>
struct Window {
  std::array<V, Taps> rows;

  MOA_INLINE Window() {
    unroll<Taps>([&](int t) MOA_LAMBDA { rows[t] = V(0); });
  }
  MOA_INLINE void push(const V& row) {
    unroll<Taps - 1>([&](int t) MOA_LAMBDA { rows[t] = rows[t + 1]; });
    rows[Taps - 1] = row;
  }
};

/// Asks for the memory that the next update will need, a little in each pass of the filters' loops.
/// The update on its own would only wait for it.
struct ReadAhead {
  const char* next = nullptr;
  std::ptrdiff_t step = 0;

  MOA_INLINE void advance() {
    __builtin_prefetch(next, 0, 2);
    next += step;
  }
};

/// Up to `batch_size` rays at one time of the step, and the part of a field that they reach.
template <class V, int Taps>
struct Batch {
  int count;
  std::array<const RayStep*, batch_size> rays{};  // the last one repeats beyond `count`
  std::array<const Shape*, batch_size> shapes{};  // for the three axes

  int planes_per_ray;
  int first_plane = 2 * shape_reach;
  int end_plane = 0;
  std::array<int, batch_size> plane{};  // where each ray's planes begin

  std::ptrdiff_t start;  // within a plane, at a whole vector
  std::ptrdiff_t length = 0;
  std::array<std::ptrdiff_t, batch_size> shift{};  // from there to each ray's first cell

  MOA_INLINE Batch(const TileGeometry& tile, const RayStep* first, int ray_count, int time)
      : count(ray_count),
        planes_per_ray(tile.cells[0] + (tile.dimensions == 3 ? Taps - 1 : 0)),
        start(tile.plane_pitch) {
    for (int b = 0; b < batch_size; ++b) {
      rays[b] = first + (b < count ? b : count - 1);
      shapes[b] = &rays[b]->shapes[time][0];
      plane[b] = tile.dimensions == 3 ? shape_reach + shapes[b][0].first : 0;
      shift[b] = (tile.dimensions >= 2 ? (shape_reach + shapes[b][1].first) * tile.row_pitch : 0) +
                 shape_reach + shapes[b][2].first;
      first_plane = std::min(first_plane, plane[b]);
      end_plane = std::max(end_plane, plane[b] + planes_per_ray);
      start = std::min(start, shift[b] - shift[b] % std::ptrdiff_t{V::size});
    }
    const std::ptrdiff_t span =
        (tile.dimensions >= 2 ? (tile.cells[1] + Taps - 2) * tile.row_pitch : 0) + tile.cells[2] +
        Taps - 1;
    for (std::ptrdiff_t& cells : shift) {
      cells -= start;
      length = std::max(length, cells + span);
    }
  }

  /// Whether ray `b` reaches a plane of the field.
  [[nodiscard]] MOA_INLINE bool reaches(int b, int field_plane) const {
    return b < count && field_plane >= plane[b] && field_plane < plane[b] + planes_per_ray;
  }
};

}  // namespace moa::pic
