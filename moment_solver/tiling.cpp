#include "moment_solver/tiling.hpp"

#include <algorithm>

#include "core/mesh/tiles.hpp"

namespace moa::moment {
namespace {

Tiling tiles_of_at_most(const Index3& cells, const Block& block, const Storage& storage) {
  const Index3 order = block.grid.storage_order();
  Tiling tiling;
  for (const TileBox& box :
       cut_into_tiles(block, cells, storage.padding, std::ranges::max(storage.halo))) {
    tiling.tiles.push_back(
        {storage.layout.offset(from_storage(order, box.first)), box.first, box.cells});
    tiling.interior += box.interior ? 1 : 0;
    for (int i = 0; i < 3; ++i) {
      tiling.most_cells[i] = std::max(tiling.most_cells[i], box.cells[i]);
    }
  }
  return tiling;
}

}  // namespace

Tiling mixing_tiles(const Block& block, const Storage& storage, int cells_per_call) {
  if (cells_per_call == 0) {
    return tiles_of_at_most({1, 8, largest_tile[2]}, block, storage);
  }
  const Index3 cells = to_storage(block.grid.storage_order(), block.cells);
  const int rows = std::max(1, cells_per_call / std::min(cells[2], largest_tile[2]));
  const int rows_in_plane = std::min({rows, cells[1], largest_tile[1]});
  const int planes = std::min(rows / rows_in_plane, largest_tile[0]);
  return tiles_of_at_most({planes, rows_in_plane, largest_tile[2]}, block, storage);
}

Tiling advection_tiles(const Block& block, const Storage& storage, int wanted) {
  constexpr int thinnest = 4;
  Tiling tiling = tiles_of_at_most(largest_tile, block, storage);
  while (tiling.count() < wanted) {
    Index3 cells{tiling.most_cells[0], tiling.most_cells[1], largest_tile[2]};
    int& longer = cells[0] >= cells[1] ? cells[0] : cells[1];
    if (longer < 2 * thinnest) {
      break;
    }
    longer = (longer + 1) / 2;
    tiling = tiles_of_at_most(cells, block, storage);
  }
  return tiling;
}

}  // namespace moa::moment
