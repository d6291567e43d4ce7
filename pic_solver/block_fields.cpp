#include "pic_solver/block_fields.hpp"

namespace moa::pic {

BlockFields::BlockFields(const Block& block, int flavors) : order_(block.grid.storage_order()) {
  cells_ = to_storage(order_, block.cells);
  for (int axis = 0; axis < 3; ++axis) {
    halo_[axis] = block.ranks.size() > 1 && block.grid.active(order_[axis]) ? shape_reach : 0;
  }
  const std::ptrdiff_t row = cells_[2] + 2 * halo_[2];
  stride_ = {row * (cells_[1] + 2 * halo_[1]), row, 1};
  layout_ = {4 * stored_size(flavors), stride_[0] * (cells_[0] + 2 * halo_[0]),
             from_storage(order_, stride_),
             halo_[0] * stride_[0] + halo_[1] * stride_[1] + halo_[2]};
  values_ = AlignedArray<double>(layout_.components * layout_.component_stride);
}

std::vector<FieldRun> BlockFields::runs_of(const TileBox& box, const TileGeometry& tile) const {
  std::vector<FieldRun> runs;
  for_each_index(tile.extent, [&](const Index3& index) {
    std::ptrdiff_t in_block = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const int cell = box.first[axis] + index[axis] - tile.halo[axis];
      in_block += stride_[axis] * (halo_[axis] > 0 ? halo_[axis] + cell : wrap(cell, cells_[axis]));
    }
    const std::ptrdiff_t in_tile =
        index[0] * tile.plane_pitch + index[1] * tile.row_pitch + index[2];
    if (!runs.empty() && runs.back().in_block + runs.back().length == in_block &&
        runs.back().in_tile + runs.back().length == in_tile) {
      ++runs.back().length;
    } else {
      runs.push_back({in_block, in_tile, 1});
    }
  });
  return runs;
}

}  // namespace moa::pic
