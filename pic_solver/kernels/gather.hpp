// H_E − v·H_F at the particles of a batch of rays.
#pragma once

#include "filters.hpp"

namespace moa::pic {

template <class V, int Taps>
class Gather {
 public:
  using Real = typename V::value_type;
  static constexpr std::ptrdiff_t lanes = V::size;

  Gather(const Task<Real>& task, int components, const Scratch& scratch)
      : tile_(task.tile),
        components_(components),
        combined_(task.scratch + scratch.combined),
        ring_(task.scratch + scratch.ring) {}

  /// `out` is [ray][vector of cells][component], so that the update reads one stream.
  MOA_KERNEL void run(const Real* fields, const Batch<V, Taps>& batch, Real* out,
                      ReadAhead& read_ahead) const {
    ReadAhead ahead = read_ahead;
    for (int c = 0; c < components_; ++c) {
      for (int plane = batch.first_plane; plane < batch.end_plane; ++plane) {
        combine(fields + c * tile_.field_size + plane * tile_.plane_pitch + batch.start, batch);
        for (int b = 0; b < batch.count; ++b) {
          if (batch.reaches(b, plane)) {
            filter_plane(batch, b, plane - batch.plane[b],
                         out + b * components_ * tile_.volume + c * lanes, ahead);
          }
        }
      }
    }
    read_ahead = ahead;
  }

 private:
  MOA_INLINE void combine(const Real* field, const Batch<V, Taps>& batch) const {
    const std::ptrdiff_t moment_stride = components_ * tile_.field_size;
    const std::ptrdiff_t pitch = tile_.plane_pitch;
    const std::ptrdiff_t length = batch.length;
    Real* const combined = combined_;
    std::array<std::array<V, 3>, batch_size> v;
    unroll<3 * batch_size>([&](int i) MOA_LAMBDA {
      v[i / 3][i % 3] = V(static_cast<Real>(batch.rays[i / 3]->moment_weights[1 + i % 3]));
    });
    for (std::ptrdiff_t k = 0; k < length; k += lanes) {
      std::array<V, 4> h;
      unroll<4>([&](int m) MOA_LAMBDA { h[m] = simd::load(field + m * moment_stride + k); });
      unroll<batch_size>([&](int b) MOA_LAMBDA {
        simd::store(combined + b * pitch + k,
                    h[0] - v[b][0] * h[1] - v[b][1] * h[2] - v[b][2] * h[3]);
      });
    }
  }

  /// Filters along and across the rows of one plane, and calls `use(row, k, value)`.
  template <class Use>
  MOA_INLINE void filter_rows(const Real* in, const Shape* shapes, const Use& use) const {
    const std::ptrdiff_t width = tile_.cells[2];
    const std::ptrdiff_t pitch = tile_.row_pitch;
    const std::ptrdiff_t rows = tile_.cells[1];
    const Weights<V, Taps> along(shapes[2]);
    const Weights<V, Taps> across(shapes[1]);
    for (std::ptrdiff_t k = 0; k < width; k += lanes) {
      Window<V, Taps> window;
      unroll<Taps - 1>([&](int j) MOA_LAMBDA { window.push(along.apply(in + j * pitch + k, 1)); });
      for (std::ptrdiff_t j = 0; j < rows; ++j) {
        window.push(along.apply(in + (j + Taps - 1) * pitch + k, 1));
        use(j, k, across.apply([&](int t) MOA_LAMBDA { return window.rows[t]; }));
      }
    }
  }

  /// Takes in the i-th plane of ray `b`, and puts out the plane of particles that it completes.
  MOA_INLINE void filter_plane(const Batch<V, Taps>& batch, int b, int i, Real* out,
                               ReadAhead& ahead) const {
    const Real* in = combined_ + b * tile_.plane_pitch + batch.shift[b];
    const std::ptrdiff_t width = tile_.cells[2];
    const std::ptrdiff_t components = components_;
    const auto put = [&](std::ptrdiff_t j, std::ptrdiff_t k, const V& value) MOA_LAMBDA {
      simd::store(out + (j * width + k) * components, value);
      ahead.advance();
    };
    if (tile_.dimensions < 2) {
      const Weights<V, Taps> along(batch.shapes[b][2]);
      for (std::ptrdiff_t k = 0; k < width; k += lanes) {
        put(0, k, along.apply(in + k, 1));
      }
      return;
    }
    if (tile_.dimensions == 2) {
      filter_rows(in, batch.shapes[b], put);
      return;
    }
    // The ring keeps the Taps − 1 planes before this one, and this one replaces the oldest.
    constexpr int kept = Taps > 1 ? Taps - 1 : 1;
    const std::ptrdiff_t plane_cells = tile_.cells[1] * width;
    std::array<Real*, kept> ring;
    unroll<kept>([&](int t)
                     MOA_LAMBDA { ring[t] = ring_ + (b * kept + (i + t) % kept) * plane_cells; });
    if (i < Taps - 1) {
      filter_rows(in, batch.shapes[b],
                  [&](std::ptrdiff_t j, std::ptrdiff_t k, const V& value)
                      MOA_LAMBDA { simd::store(ring[0] + j * width + k, value); });
      return;
    }
    const Weights<V, Taps> between(batch.shapes[b][0]);
    out += (i - (Taps - 1)) * plane_cells * components;
    filter_rows(in, batch.shapes[b],
                [&](std::ptrdiff_t j, std::ptrdiff_t k, const V& value) MOA_LAMBDA {
                  const std::ptrdiff_t place = j * width + k;
                  put(j, k, between.apply([&](int t) MOA_LAMBDA {
                    return t == Taps - 1 ? value : simd::load(ring[t] + place);
                  }));
                  simd::store(ring[0] + place, value);
                });
  }

  TileGeometry tile_;
  int components_;
  Real* combined_;
  Real* ring_;
};

}  // namespace moa::pic
