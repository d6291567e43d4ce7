#include "compensation.hpp"

namespace moa::pic {
namespace {

/// Below this many cells, threads would spend longer meeting than filtering.
constexpr int fewest_cells_for_threads = 1000;

Index3 filter_reach(const Grid& grid) {
  Index3 reach{};
  for (int axis = 0; axis < 3; ++axis) {
    reach[axis] = grid.active(axis) ? compensation_reach : 0;
  }
  return to_storage(grid.storage_order(), reach);
}

std::array<std::ptrdiff_t, 3> padded_strides(const Index3& cells, const Index3& reach) {
  const std::ptrdiff_t row = cells[2] + 2 * reach[2];
  return {row * (cells[1] + 2 * reach[1]), row, 1};
}

/// Filters `count` contiguous values. Their neighbours along the axis are `stride` apart.
void filter_run(const CompensationTaps& taps, const double* in, std::ptrdiff_t stride,
                std::ptrdiff_t count, double* out) {
#pragma omp simd
  for (std::ptrdiff_t k = 0; k < count; ++k) {
    out[k] = taps[0] * in[k] + taps[1] * (in[k - stride] + in[k + stride]) +
             taps[2] * (in[k - 2 * stride] + in[k + 2 * stride]) +
             taps[3] * (in[k - 3 * stride] + in[k + 3 * stride]);
  }
}

}  // namespace

CompensationTaps compensation_taps(int shape_order, int passes) {
  // (arcsin(s)/s)^p = 1 + a s² + b s⁴ + c s⁶ + …
  const double p = passes * (shape_order + 1);
  const double a = p / 6;
  const double b = p * (22 + 5 * p) / 360;
  const double c = p * (1528 + 462 * p + 35 * p * p) / 45360;
  // The stencils of s², s⁴ and s⁶ are rows of Pascal's triangle with alternating signs.
  return {1 + 2 * a / 4 + 6 * b / 16 + 20 * c / 64, -a / 4 - 4 * b / 16 - 15 * c / 64,
          b / 16 + 6 * c / 64, -c / 64};
}

Compensation::Compensation(const Block& block, const BlockFields& fields)
    : cells_(to_storage(block.grid.storage_order(), block.cells)),
      reach_(filter_reach(block.grid)),
      field_stride_(to_storage(block.grid.storage_order(), fields.layout().stride)),
      stride_(padded_strides(cells_, reach_)),
      layout_{.components = fields.layout().components,
              .component_stride = stride_[0] * (cells_[0] + 2 * reach_[0]),
              .stride = from_storage(block.grid.storage_order(), stride_),
              .origin = reach_[0] * stride_[0] + reach_[1] * stride_[1] + reach_[2]},
      padded_(layout_.components * layout_.component_stride),
      between_(layout_.components * layout_.component_stride),
      halo_(block, layout_, compensation_reach, Halo::Shape::with_corners) {}

void Compensation::apply(const CompensationTaps& taps, int count, BlockFields& fields) {
  for (int field = 0; field < count; ++field) {
    const double* from =
        fields.data() + field * fields.layout().component_stride + fields.layout().origin;
    double* to = &padded_[field * layout_.component_stride + layout_.origin];
    for (int i = 0; i < cells_[0]; ++i) {
      for (int j = 0; j < cells_[1]; ++j) {
        std::copy_n(from + i * field_stride_[0] + j * field_stride_[1], cells_[2],
                    to + i * stride_[0] + j * stride_[1]);
      }
    }
  }
  halo_.begin_fill(padded_.data());
  halo_.end_fill(padded_.data());
  const bool large = cells_[0] * cells_[1] * cells_[2] >= fewest_cells_for_threads;
#pragma omp parallel for schedule(static) if (large)
  for (int field = 0; field < count; ++field) {
    filter(taps, field, fields);
  }
}

void Compensation::filter(const CompensationTaps& taps, int field, BlockFields& fields) {
  // Each pass uses up the halo of its axis, and keeps those of the axes that follow.
  double* in = &padded_[field * layout_.component_stride + reach_[0] * stride_[0]];
  double* out = &between_[field * layout_.component_stride];
  if (reach_[0] > 0) {
    filter_run(taps, in, stride_[0], cells_[0] * stride_[0], out);
    std::swap(in, out);
  }
  in += reach_[1] * stride_[1];
  if (reach_[1] > 0) {
    for (int i = 0; i < cells_[0]; ++i) {
      filter_run(taps, in + i * stride_[0], stride_[1], cells_[1] * stride_[1],
                 out + i * stride_[0]);
    }
    in = out;
  }
  in += reach_[2];
  out = fields.data() + field * fields.layout().component_stride + fields.layout().origin;
  for (int i = 0; i < cells_[0]; ++i) {
    for (int j = 0; j < cells_[1]; ++j) {
      filter_run(taps, in + i * stride_[0] + j * stride_[1], 1, cells_[2],
                 out + i * field_stride_[0] + j * field_stride_[1]);
    }
  }
}

}  // namespace moa::pic
