// The transpose of the gather, for one component and one plane of the fields at a time. For each
// ray, the first pass spreads the particles between planes, and the second along and across the
// rows. The results of a batch are then added to the fields together.
#pragma once

#include "filters.hpp"
#include "moment_sums.hpp"

namespace moa::pic {

/// The planes of a ray's particles that touch one plane of the fields.
template <class Real, int Taps>
struct DepositArrays {
  std::array<const Real*, Taps> planes;  // for each tap between planes, or null beyond the tile
  std::ptrdiff_t row_pitch;              // of those
  std::array<const Real*, 2> upcoming_slots;  // to read ahead
};

template <class V, int Taps>
class Deposit {
 public:
  using Real = typename V::value_type;
  static constexpr std::ptrdiff_t lanes = V::size;

  MOA_INLINE Deposit(const Task<Real>& task, int components, int moments, const Scratch& scratch)
      : tile_(task.tile),
        fields_(task.deposited),
        rows_(task.scratch + scratch.deposit_rows),
        rows_pitch_(scratch.row_pitch),
        shares_(task.scratch + scratch.shares),
        sums_{.shares = shares_,
              .ray_stride = scratch.shares_stride,
              .moments = moments,
              .moment_stride = components * task.tile.field_size} {
    // Where a row does not wrap around, its margins stand for the particles of other tiles.
    std::memset(rows_ - scratch.margin, 0, scratch.rows_size * sizeof(Real));
  }

  /// Spreads ray `b` of the batch onto a plane of cells.
  MOA_KERNEL void spread(const Stencil<V, Taps>& ray, int b,
                         const DepositArrays<Real, Taps>& arrays) {
    if (tile_.dimensions == 3) {
      spread_between_planes(ray, arrays);
    } else {
      const Real* const only_plane = arrays.planes[0];
      fill_rows(arrays,
                [&](std::ptrdiff_t place) MOA_LAMBDA { return simd::load(only_plane + place); });
    }
    spread_in_plane(ray, shares_ + b * sums_.ray_stride, arrays.upcoming_slots[0]);
    sums_.weights[b] = ray.moment_weights;
    waiting_ = true;
  }

  /// Adds the rays that have been spread since the last call to a plane of component `c`.
  MOA_KERNEL void add_to_plane(int c, int plane) {
    if (waiting_) {
      sums_.add(
          0, tile_.plane_pitch,
          fields_ + c * tile_.field_size + wrapped(plane, tile_.extent[0]) * tile_.plane_pitch);
      sums_.weights = {};
      waiting_ = false;
    }
  }

 private:
  MOA_INLINE void spread_between_planes(const Stencil<V, Taps>& ray,
                                        const DepositArrays<Real, Taps>& arrays) const {
    // A plane beyond the tile is another task's. Any other stands in for it, without weight.
    const Real* any_plane = nullptr;
    unroll<Taps>([&](int t) MOA_LAMBDA {
      any_plane = arrays.planes[t] != nullptr ? arrays.planes[t] : any_plane;
    });
    Weights<V, Taps> between;
    std::array<const Real*, Taps> planes;
    unroll<Taps>([&](int t) MOA_LAMBDA {
      const bool inside = arrays.planes[t] != nullptr;
      planes[t] = inside ? arrays.planes[t] : any_plane;
      between.w[t] = inside ? ray.between.w[t] : V(0);
    });
    fill_rows(arrays, [&](std::ptrdiff_t place) MOA_LAMBDA {
      return between.apply([&](int t) MOA_LAMBDA { return simd::load(planes[t] + place); });
    });
  }

  /// The first pass: sets `rows_` to `value(place in a plane of particles)`.
  template <class Value>
  MOA_INLINE void fill_rows(const DepositArrays<Real, Taps>& arrays, const Value& value) const {
    const std::ptrdiff_t width = tile_.width;
    const std::ptrdiff_t in_pitch = arrays.row_pitch;
    const std::ptrdiff_t size = tile_.cells[1] * in_pitch;
    const std::ptrdiff_t out_gap = rows_pitch_ - in_pitch;
    const Real* const upcoming = arrays.upcoming_slots[1];
    Real* out = rows_;  // moves from row to row, so that all arrays have the same index
    for (std::ptrdiff_t row = 0; row < size; row += in_pitch, out += out_gap) {
      std::ptrdiff_t place = row;
      do {
        simd::store(out + place, value(place));
        read_ahead(upcoming + place);
        place += lanes;
      } while (place != row + width);
    }
    if (tile_.halo[2] == 0) {
      wrap_rows(rows_, rows_pitch_, tile_.cells[1], tile_.cells[2]);
    }
  }

  /// The second pass, from `rows_` to all cells of `plane`, a column of vectors at a time.
  MOA_INLINE void spread_in_plane(const Stencil<V, Taps>& ray, Real* plane,
                                  const Real* upcoming) const {
    const TileGeometry tile = tile_;
    const std::ptrdiff_t pitch = rows_pitch_;
    const RelativeWeights<V, Taps> along = ray.along;
    const RelativeWeights<V, Taps> across = ray.across;
    const int first_row = wrapped(ray.first[1], tile.extent[1]);
    const Real* const rows = rows_ - ray.first[2];
    const auto spread_along = [&](const Real* in) MOA_LAMBDA {
      return along.apply([&](int t) MOA_LAMBDA { return simd::load(in - t); });
    };
    std::array<std::ptrdiff_t, Taps> last_rows{};
    unroll<Taps - 1>(
        [&](int j) MOA_LAMBDA { last_rows[j] = wrapped(j - (Taps - 1), tile.cells[1]) * pitch; });
    for (std::ptrdiff_t k = 0; k < tile.row_pitch; k += lanes) {
      ColumnWalk<Real> column(plane + k, first_row, tile);
      Window<V, Taps> window;
      if (tile.halo[1] == 0) {  // The last rows come before the first.
        unroll<Taps - 1>([&](int j)
                             MOA_LAMBDA { window.push(spread_along(rows + k + last_rows[j])); });
      }
      const auto put_row = [&](const V& row) MOA_LAMBDA {
        window.push(row);
        simd::store(column.next(),
                    across.apply([&](int t) MOA_LAMBDA { return window.rows[Taps - 1 - t]; }));
      };
      const Real* const end = rows + k + tile.cells[1] * pitch;
      for (const Real* in = rows + k; in != end; in += pitch, upcoming += lanes) {
        put_row(spread_along(in));
        read_ahead(upcoming);
      }
      if (tile.halo[1] > 0) {  // The last rows spill over, and all that are left get zeros.
        unroll<2 * shape_reach>([&](int /*row*/) MOA_LAMBDA { put_row(V(0)); });
      }
    }
  }

  TileGeometry tile_;
  Real* fields_;
  Real* rows_;
  std::ptrdiff_t rows_pitch_;
  Real* shares_;
  MomentSums<V> sums_;
  bool waiting_ = false;  // whether `sums_` has a ray to add
};

}  // namespace moa::pic
