// The transpose of the gather: a batch of rays' particles, times their moment weights, added to the
// fields. The sums are in double precision whatever the particles are.
#pragma once

#include "filters.hpp"

namespace moa::pic {

template <class V, int Taps>
class Deposit {
 public:
  using Real = typename V::value_type;
  static constexpr std::ptrdiff_t lanes = V::size;

  Deposit(const Task<Real>& task, int components, const Scratch& scratch)
      : tile_(task.tile),
        components_(components),
        scratch_(scratch),
        values_(task.scratch + scratch.next),
        spread_(task.scratch + scratch.spread),
        fields_(task.deposited) {}

  /// Takes the values from the scratch's `next`.
  template <int Moments>
  MOA_KERNEL void run(const Batch<V, Taps>& batch, ReadAhead& read_ahead) const {
    ReadAhead ahead = read_ahead;
    for (int c = 0; c < components_; ++c) {
      for (int plane = batch.first_plane; plane < batch.end_plane; ++plane) {
        std::array<const Real*, batch_size> rows;
        for (int b = 0; b < batch_size; ++b) {
          const Real* values = values_ + (b * components_ + c) * scratch_.next_stride;
          // The slot after the batch's stays zero.
          Real* slot =
              spread_ + (batch.reaches(b, plane) ? b : batch_size) * scratch_.spread_stride;
          if (batch.reaches(b, plane) && tile_.dimensions >= 2) {
            spread(values, plane - batch.plane[b], batch.shapes[b], slot);
          }
          rows[b] =
              (batch.reaches(b, plane) && tile_.dimensions < 2 ? values : slot) - batch.shift[b];
        }
        add<Moments>(rows, batch,
                     fields_ + c * tile_.field_size + plane * tile_.plane_pitch + batch.start,
                     ahead);
      }
    }
    read_ahead = ahead;
  }

 private:
  /// Spreads between planes and across rows, into the i-th plane, as rows with zeros between them.
  MOA_INLINE void spread(const Real* values, int i, const Shape* shapes, Real* out) const {
    const std::ptrdiff_t width = tile_.cells[2];
    const std::ptrdiff_t pitch = tile_.row_pitch;
    const std::ptrdiff_t rows = tile_.cells[1];
    const Real* in = values + i * rows * width;
    const Weights<V, Taps> between(shapes[0]);
    const Weights<V, Taps> across(shapes[1]);
    const auto columns = [&](const auto& row_at) MOA_LAMBDA {
      for (std::ptrdiff_t k = 0; k < width; k += lanes) {
        Window<V, Taps> window;
        const auto emit = [&](std::ptrdiff_t j, const V& row) MOA_LAMBDA {
          window.push(row);
          simd::store(out + j * pitch + k,
                      across.apply([&](int t) MOA_LAMBDA { return window.rows[Taps - 1 - t]; }));
        };
        for (std::ptrdiff_t j = 0; j < rows; ++j) {
          emit(j, row_at(in + j * width + k));
        }
        unroll<Taps - 1>([&](int j) MOA_LAMBDA { emit(rows + j, V(0)); });
      }
    };
    if (tile_.dimensions == 3) {
      columns([&](const Real* at) MOA_LAMBDA { return between.apply(at, -rows * width); });
    } else {
      columns([](const Real* at) MOA_LAMBDA { return simd::load(at); });
    }
  }

  /// Spreads along the rows, and adds.
  template <int Moments>
  MOA_INLINE void add(const std::array<const Real*, batch_size>& rows, const Batch<V, Taps>& batch,
                      double* field, ReadAhead& ahead) const {
    using Sum = simd::Vector<double>;
    const std::ptrdiff_t moment_stride = components_ * tile_.field_size;
    const std::ptrdiff_t length = batch.length;
    std::array<Weights<Sum, Taps>, batch_size> along;
    std::array<std::array<double, Moments>, batch_size> weights;
    unroll<batch_size>([&](int b) MOA_LAMBDA {
      along[b] = Weights<Sum, Taps>(batch.shapes[b][2]);
      unroll<Moments>([&](int m) MOA_LAMBDA { weights[b][m] = batch.rays[b]->moment_weights[m]; });
    });
    for (std::ptrdiff_t k = 0; k < length; k += Sum::size) {
      ahead.advance();
      std::array<Sum, Moments> sums;
      unroll<Moments>([&](int m)
                          MOA_LAMBDA { sums[m] = simd::load(field + m * moment_stride + k); });
      unroll<batch_size>([&](int b) MOA_LAMBDA {
        const Sum share = along[b].apply(rows[b] + k, -1);
        unroll<Moments>([&](int m) MOA_LAMBDA { sums[m] = sums[m] + Sum(weights[b][m]) * share; });
      });
      unroll<Moments>([&](int m)
                          MOA_LAMBDA { simd::store(field + m * moment_stride + k, sums[m]); });
    }
  }

  TileGeometry tile_;
  int components_;
  Scratch scratch_;
  const Real* values_;
  Real* spread_;
  double* fields_;
};

}  // namespace moa::pic
