// Gather and deposit for one ray on one tile. All particles of a ray sit at the same place in their
// cells, so both are separable filters over contiguous rows: no scatter and no atomics.
#pragma once

#include <cstring>

#include "core/simd.hpp"
#include "kernels.hpp"

namespace moa::pic {

template <class V, int Taps>
struct Weights {
  std::array<V, Taps> w;

  MOA_INLINE explicit Weights(const Shape& shape) {
    unroll<Taps>(
        [&](int t) MOA_LAMBDA { w[t] = V(static_cast<typename V::value_type>(shape.weights[t])); });
  }

  /// Σ w[t] value(t)
  template <class Value>
  MOA_INLINE V apply(const Value& value) const {
    V sum = w[0] * value(0);
    unroll<Taps - 1>([&](int t) MOA_LAMBDA { sum = fma(w[t + 1], value(t + 1), sum); });
    return sum;
  }

  /// The same, with value(t) = from[t · stride].
  template <class Real>
  MOA_INLINE V apply(const Real* from, std::ptrdiff_t stride) const {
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

/// Memory that is asked for a little at a time while the filters compute.
struct Prefetch {
  const char* start = nullptr;
  std::ptrdiff_t bytes = 0;   // in each piece
  std::ptrdiff_t stride = 0;  // between pieces: one for each plane of the tile

  MOA_INLINE void plane(int i) const {
    for (std::ptrdiff_t b = 0; b < bytes; b += 64) {
      __builtin_prefetch(start + i * stride + b, 0, 2);
    }
  }
};

template <class V, int Taps>
class Filters {
 public:
  using Real = typename V::value_type;
  using Shapes = std::array<Shape, 3>;
  static constexpr std::ptrdiff_t lanes = V::size;

  /// Takes its buffers from the front of `scratch`, and advances it.
  Filters(const TileGeometry& tile, int components, Real*& scratch)
      : tile_(tile),
        moment_stride_(components * tile.field_size),
        plane_cells_(std::ptrdiff_t{tile.cells[1]} * tile.cells[2]),
        extra_rows_(tile.dimensions >= 2 ? Taps - 1 : 0),
        extra_planes_(tile.dimensions == 3 ? Taps - 1 : 0),
        combined_(scratch),
        spread_(combined_ + tile.plane_pitch + 3 * lanes),
        planes_(spread_ + tile.plane_pitch + 3 * lanes) {
    scratch = planes_ + tile.field_size;
    std::memset(spread_ - 2 * lanes, 0, (tile.plane_pitch + 5 * lanes) * sizeof(Real));
  }

  /// `deposit` reads this many zeros before and after its values.
  [[nodiscard]] std::ptrdiff_t margin() const { return extra_planes_ * plane_cells_; }

  /// One component of H_E − v·H_F at the particles.
  void gather(const Real* field, const RayStep& ray, const Shapes& shapes, Real* out) const {
    const std::ptrdiff_t start = first_cell(shapes);
    const std::ptrdiff_t skew = start % lanes;
    const std::ptrdiff_t length = skew + span();
    const std::ptrdiff_t moment_stride = moment_stride_;
    const std::array<V, 3> velocity{V(ray.moment_weights[1]), V(ray.moment_weights[2]),
                                    V(ray.moment_weights[3])};
    const Weights<V, Taps> along(shapes[2]);
    const Weights<V, Taps> across(shapes[1]);
    Real* const combined = combined_;
    for (int i = 0; i < tile_.cells[0] + extra_planes_; ++i) {
      const Real* h = field + start - skew + i * tile_.plane_pitch;
#pragma GCC unroll 2
      for (std::ptrdiff_t k = 0; k < length; k += lanes) {
        V sum = simd::load(h + k);
        unroll<3>([&](int j) MOA_LAMBDA {
          sum = fnma(velocity[j], simd::load(h + (j + 1) * moment_stride + k), sum);
        });
        simd::store(combined + k, sum);
      }
      gather_plane(combined + skew, along, across,
                   tile_.dimensions == 3 ? planes_ + i * plane_cells_ : out);
    }
    if (tile_.dimensions == 3) {
      filter(Weights<V, Taps>(shapes[0]), planes_, plane_cells_, tile_.volume, out);
    }
  }

  /// Adds one component of the particles, times each moment weight, to the fields.
  template <int Moments>
  void deposit(const Real* values, const RayStep& ray, const Shapes& shapes, double* field) const {
    using Sum = simd::Vector<double>;
    constexpr std::ptrdiff_t sum_lanes = Sum::size;
    const std::ptrdiff_t start = first_cell(shapes);
    const std::ptrdiff_t skew = start % sum_lanes;
    const std::ptrdiff_t length = skew + span();
    const std::ptrdiff_t moment_stride = moment_stride_;
    std::array<Sum, Moments> weights;
    unroll<Moments>([&](int m) MOA_LAMBDA { weights[m] = Sum(ray.moment_weights[m]); });
    const Weights<Sum, Taps> along(shapes[2]);
    const Weights<V, Taps> across(shapes[1]);
    const Weights<V, Taps> between(shapes[0]);
    const Real* const spread = spread_ - skew;
    for (int i = 0; i < tile_.cells[0] + extra_planes_; ++i) {
      spread_plane(values + i * plane_cells_, across, between);
      double* sums = field + start - skew + i * tile_.plane_pitch;
#pragma GCC unroll 2
      for (std::ptrdiff_t k = 0; k < length; k += sum_lanes) {
        const Sum share = along.apply(spread + k, -1);
        unroll<Moments>([&](int m) MOA_LAMBDA {
          double* sum = sums + m * moment_stride + k;
          simd::store(sum, fma(weights[m], share, simd::load(sum)));
        });
      }
    }
  }

 private:
  /// Where in a field the shape of the tile's first particle begins.
  [[nodiscard]] MOA_INLINE std::ptrdiff_t first_cell(const Shapes& shapes) const {
    return (tile_.dimensions == 3 ? (shape_reach + shapes[0].first) * tile_.plane_pitch : 0) +
           (tile_.dimensions >= 2 ? (shape_reach + shapes[1].first) * tile_.row_pitch : 0) +
           shape_reach + shapes[2].first;
  }

  /// From there to the end of the last particle's shape in that plane.
  [[nodiscard]] MOA_INLINE std::ptrdiff_t span() const {
    return (tile_.cells[1] + extra_rows_ - 1) * tile_.row_pitch + tile_.cells[2] + Taps - 1;
  }

  MOA_INLINE static void filter(const Weights<V, Taps>& weights, const Real* in,
                                std::ptrdiff_t stride, std::ptrdiff_t length, Real* out) {
#pragma GCC unroll 2
    for (std::ptrdiff_t k = 0; k < length; k += lanes) {
      simd::store(out + k, weights.apply(in + k, stride));
    }
  }

  MOA_INLINE void gather_plane(const Real* in, const Weights<V, Taps>& along,
                               const Weights<V, Taps>& across, Real* out) const {
    const std::ptrdiff_t width = tile_.cells[2];
    const std::ptrdiff_t pitch = tile_.row_pitch;
    const int rows = tile_.cells[1];
    if (tile_.dimensions < 2) {
      filter(along, in, 1, width, out);
      return;
    }
    for (std::ptrdiff_t k = 0; k < width; k += lanes) {
      Window<V, Taps> window;
      unroll<Taps - 1>([&](int j) MOA_LAMBDA { window.push(along.apply(in + j * pitch + k, 1)); });
      for (int j = 0; j < rows; ++j) {
        window.push(along.apply(in + (j + Taps - 1) * pitch + k, 1));
        simd::store(out + j * width + k,
                    across.apply([&](int t) MOA_LAMBDA { return window.rows[t]; }));
      }
    }
  }

  /// Spreads across planes and rows, into rows with zeros between them.
  MOA_INLINE void spread_plane(const Real* in, const Weights<V, Taps>& across,
                               const Weights<V, Taps>& between) const {
    const std::ptrdiff_t width = tile_.cells[2];
    const std::ptrdiff_t pitch = tile_.row_pitch;
    const std::ptrdiff_t plane_cells = plane_cells_;
    const int rows = tile_.cells[1];
    const int dimensions = tile_.dimensions;
    Real* const out = spread_;
    for (std::ptrdiff_t k = 0; k < width; k += lanes) {
      if (dimensions < 2) {
        simd::store(out + k, simd::load(in + k));
        continue;
      }
      Window<V, Taps> window;
      const auto emit = [&](int j, const V& row) MOA_LAMBDA {
        window.push(row);
        simd::store(out + j * pitch + k,
                    across.apply([&](int t) MOA_LAMBDA { return window.rows[Taps - 1 - t]; }));
      };
      for (int j = 0; j < rows; ++j) {
        emit(j, dimensions == 3 ? between.apply(in + j * width + k, -plane_cells)
                                : simd::load(in + j * width + k));
      }
      unroll<Taps - 1>([&](int j) MOA_LAMBDA { emit(rows + j, V(0)); });
    }
  }

  TileGeometry tile_;
  std::ptrdiff_t moment_stride_;
  std::ptrdiff_t plane_cells_;
  int extra_rows_;
  int extra_planes_;
  Real* combined_;
  Real* spread_;
  Real* planes_;
};

}  // namespace moa::pic
