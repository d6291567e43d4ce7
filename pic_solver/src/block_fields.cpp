#include "block_fields.hpp"

#include <algorithm>

namespace moa::pic {
namespace {

/// A row has a halo even where its axis has one cell: the kernels then need no special case.
Index3 halo_depths(int dimensions) {
  return {dimensions == 3 ? shape_reach : 0, dimensions >= 2 ? shape_reach : 0, shape_reach};
}

}  // namespace

Index3 largest_tile(int dimensions, int row_cells) {
  if (dimensions == 3) {
    return row_cells <= 16 ? Index3{4, 8, 16} : Index3{4, 4, 48};
  }
  return dimensions == 2 ? Index3{1, 16, 48} : Index3{1, 1, line_tile_cells};
}

TileGeometry tile_geometry(int dimensions, const Index3& cells, int lanes) {
  const Index3 halo = halo_depths(dimensions);
  TileGeometry tile{};
  tile.dimensions = dimensions;
  tile.cells = {cells[0], cells[1], round_up(cells[2], lanes)};
  tile.volume = std::ptrdiff_t{tile.cells[0]} * tile.cells[1] * tile.cells[2];
  tile.row_pitch = tile.cells[2] + 2 * halo[2];
  tile.plane_pitch = round_up<std::ptrdiff_t>(tile.row_pitch * (cells[1] + 2 * halo[1]), lanes);
  // An odd number of vectors spreads the fields over the cache's sets.
  tile.field_size = (tile.plane_pitch * (cells[0] + 2 * halo[0]) / lanes | 1) * lanes;
  if (dimensions == 1) {
    tile.field_size = line_field_size;
  }
  return tile;
}

BlockFields::BlockFields(const Block& block, int flavors)
    : halo_(halo_depths(block.grid.dimensions())) {
  const Index3 order = block.grid.storage_order();
  const Index3 cells = to_storage(order, block.cells);
  const std::ptrdiff_t row = cells[2] + 2 * halo_[2];
  stride_ = {row * (cells[1] + 2 * halo_[1]), row, 1};
  layout_ = {4 * stored_size(flavors), stride_[0] * (cells[0] + 2 * halo_[0]),
             from_storage(order, stride_),
             halo_[0] * stride_[0] + halo_[1] * stride_[1] + halo_[2]};
  values_ = AlignedArray<double>(layout_.components * layout_.component_stride);
}

void BlockFields::clear(int field) {
  std::fill_n(data() + field * layout_.component_stride, layout_.component_stride, 0.0);
}

void BlockFields::add(int field, const TileBox& box, const TileGeometry& tile,
                      const double* tile_fields) {
  for_each_row(field, box, tile, [&](double* row, std::ptrdiff_t place, int length) {
#pragma omp simd
    for (int k = 0; k < length; ++k) {
      row[k] += tile_fields[place + k];
    }
  });
}

}  // namespace moa::pic
