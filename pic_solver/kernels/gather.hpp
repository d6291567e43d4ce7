// H_E − v·H_F at the particles of a ray, for one component and one plane of the fields at a time.
// The first pass combines the four fields into one and filters it across rows. The second filters
// it along the rows, and then between this plane and the ones before it.
#pragma once

#include "filters.hpp"

namespace moa::pic {

template <class Real>
struct GatherArrays {
  const Real* field;  // the component's H_E, at plane 0
  Real* ring;         // its slot in the first plane of the ray's ring
  Real* out;          // where the completed plane of particles gets its H

  const Real* upcoming_slot;       // to read ahead
  const Real* upcoming_particles;  // the same
};

template <class V, int Taps>
class Gather {
 public:
  using Real = typename V::value_type;
  static constexpr std::ptrdiff_t lanes = V::size;

  MOA_INLINE Gather(const Task<Real>& task, int components, const Scratch& scratch)
      : tile_(task.tile),
        moment_stride_(components * task.tile.field_size),
        ring_stride_(components * task.tile.slot),
        particle_pitch_(task.particle_stride[1]),
        rows_(task.scratch + scratch.gather_rows),
        rows_pitch_(scratch.row_pitch) {}

  /// Takes in the i-th plane of the fields that the ray touches. In three dimensions that completes
  /// plane i − (Taps − 1) of its particles, if there is one; in two, their only plane.
  MOA_KERNEL void take_plane(const Stencil<V, Taps>& ray, int i,
                             const GatherArrays<Real>& arrays) const {
    if (tile_.dimensions == 3) {
      take_one_of_many(ray, i, arrays);
      return;
    }
    combine(ray, arrays.field, arrays);
    Real* const out = arrays.out;
    filter_along(ray, arrays,
                 [&](std::ptrdiff_t place, const V& h) MOA_LAMBDA { simd::store(out + place, h); });
  }

 private:
  static constexpr int earlier = Taps - 1;

  MOA_INLINE void take_one_of_many(const Stencil<V, Taps>& ray, int i,
                                   const GatherArrays<Real>& arrays) const {
    // The ring keeps the first planes for good. Each later one replaces the oldest of the others.
    const int planes = tile_.extent[0];
    std::array<Real*, Taps> slots;  // of the planes i − earlier … i
    unroll<Taps>([&](int t) MOA_LAMBDA {
      const int plane = wrapped(i - earlier + t, planes);
      const int slot = plane < earlier ? plane : earlier + plane % std::max(+earlier, 1);
      slots[t] = arrays.ring + slot * ring_stride_;
    });
    const Weights<V, Taps> between = ray.between;
    Real* const out = arrays.out;
    const auto complete = [&](std::ptrdiff_t place, const V& newest) MOA_LAMBDA {
      simd::store(out + place, between.apply([&](int t) MOA_LAMBDA {
        return t == earlier ? newest : simd::load(slots[t] + place);
      }));
    };

    if (i >= planes) {  // The ray has come around to a plane that is in the ring already.
      const std::ptrdiff_t size = tile_.cells[1] * tile_.width;
      for (std::ptrdiff_t place = 0; place < size; place += lanes) {
        complete(place, simd::load(slots[earlier] + place));
      }
      return;
    }
    combine(ray, arrays.field + wrapped(ray.first[0] + i, planes) * tile_.plane_pitch, arrays);
    if (i < earlier) {
      filter_along(ray, arrays, [&](std::ptrdiff_t place, const V& h) MOA_LAMBDA {
        simd::store(slots[earlier] + place, h);
      });
      return;
    }
    filter_along(ray, arrays, [&](std::ptrdiff_t place, const V& h) MOA_LAMBDA {
      complete(place, h);
      if constexpr (earlier > 0) {
        simd::store(slots[earlier] + place, h);
      }
    });
  }

  /// The first pass, from a plane of the fields to `rows_`, a column of vectors at a time.
  MOA_INLINE void combine(const Stencil<V, Taps>& ray, const Real* plane,
                          const GatherArrays<Real>& arrays) const {
    const TileGeometry tile = tile_;
    const std::ptrdiff_t stride = moment_stride_;
    const std::ptrdiff_t pitch = rows_pitch_;
    const RelativeWeights<V, Taps> across = ray.across;
    std::array<V, 4> v;
    unroll<4>([&](int m) MOA_LAMBDA { v[m] = V(ray.moment_weights[m]); });
    const int first_row = wrapped(ray.first[1], tile.extent[1]);
    const Real* upcoming = arrays.upcoming_slot;
    Real* const rows = rows_;
    for (std::ptrdiff_t k = 0; k < tile.row_pitch; k += lanes) {
      ColumnWalk<const Real> column(plane + k, first_row, tile);
      Window<V, Taps> window;
      const auto take_row = [&](int /*row*/) MOA_LAMBDA {
        const Real* h = column.next();
        window.push(v[0] * simd::load(h) - v[1] * simd::load(h + stride) -
                    v[2] * simd::load(h + 2 * stride) - v[3] * simd::load(h + 3 * stride));
      };
      unroll<Taps - 1>(take_row);
      Real* const end = rows + k + tile.cells[1] * pitch;
      for (Real* to = rows + k; to != end; to += pitch, upcoming += lanes) {
        take_row(0);
        simd::store(to, across.apply([&](int t) MOA_LAMBDA { return window.rows[t]; }));
        read_ahead(upcoming);
      }
    }
    if (tile.halo[2] == 0) {
      wrap_rows(rows, pitch, tile.cells[1], tile.cells[2]);
    }
  }

  /// The second pass: filters `rows_` along the rows, and calls `use(place in a slot, value)`.
  template <class Use>
  MOA_INLINE void filter_along(const Stencil<V, Taps>& ray, const GatherArrays<Real>& arrays,
                               const Use& use) const {
    const std::ptrdiff_t width = tile_.width;
    const std::ptrdiff_t size = tile_.cells[1] * width;
    const std::ptrdiff_t rows_gap = rows_pitch_ - width;
    const std::ptrdiff_t particle_gap = particle_pitch_ - width;
    const RelativeWeights<V, Taps> along = ray.along;
    // With the gaps between their rows skipped, all arrays have the same index.
    const Real* in = rows_ + ray.first[2];
    const Real* upcoming = arrays.upcoming_particles;
    for (std::ptrdiff_t place = 0; place < size; in += rows_gap, upcoming += particle_gap) {
      const std::ptrdiff_t row_end = place + width;
      do {
        use(place, along.apply([&](int t) MOA_LAMBDA { return simd::load(in + place + t); }));
        read_ahead(upcoming + place);
        place += lanes;
      } while (place != row_end);
    }
  }

  TileGeometry tile_;
  std::ptrdiff_t moment_stride_;
  std::ptrdiff_t ring_stride_;
  std::ptrdiff_t particle_pitch_;
  Real* rows_;
  std::ptrdiff_t rows_pitch_;
};

}  // namespace moa::pic
