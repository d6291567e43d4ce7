#include "storage.hpp"

#include "core/tiles.hpp"
#include "reconstruction.hpp"

namespace moa::moment {

Storage::Storage(const Case& setup, const Grid& grid, const Index3& block_cells)
    : halo(halo_width(setup.moment.reconstruction)) {
  const Index3 order = grid.storage_order();
  const Index3 cells = to_storage(order, block_cells);
  const int plane_halo = grid.active(order[0]) ? halo : 0;
  const int row_halo = grid.active(order[1]) ? halo : 0;
  layout.components = 4 * setup.flavors * setup.flavors;
  // The gap between two variables holds the upper halo of one and the lower halo of the next.
  layout.component_stride = round_up(cells[2], row_padding) + row_padding;
  // An odd number of cache lines spreads the rows of a stencil over the cache's sets.
  const auto odd_lines = [](std::ptrdiff_t doubles) {
    return (doubles / row_padding | 1) * row_padding;
  };
  const std::ptrdiff_t row = odd_lines(layout.components * layout.component_stride);
  const std::ptrdiff_t plane = odd_lines(row * (cells[1] + 2 * row_halo));
  layout.stride = from_storage<std::ptrdiff_t>(order, {plane, row, 1});
  layout.origin = plane_halo * plane + row_halo * row + row_padding;
  size = plane * (cells[0] + 2 * plane_halo) + std::ptrdiff_t{3} * row_padding;
}

Tiling::Tiling(const Block& block, const Storage& storage) {
  const Index3 order = block.grid.storage_order();
  for (const TileBox& box : cut_into_tiles(block, largest_tile, row_padding, storage.halo)) {
    tiles.push_back({storage.layout.offset(from_storage(order, box.first)), box.cells});
    interior += box.interior ? 1 : 0;
  }
}

}  // namespace moa::moment
