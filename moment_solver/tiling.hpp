// How the threads share a block. A cell's arithmetic is the same in whichever tile it lies, so the
// tiles may follow the number of threads.
#pragma once

#include <vector>

#include "moment_solver/storage.hpp"

namespace moa::moment {

struct Tiling {
  std::vector<Tile> tiles;
  int interior = 0;  // the first so many tiles need no cell of another rank
  Index3 most_cells{};

  [[nodiscard]] int count() const { return static_cast<int>(tiles.size()); }
};

/// Small tiles, since the cost of mixing varies from cell to cell. But a closure that wants
/// `cells_per_call` gets about that many.
Tiling mixing_tiles(const Block& block, const Storage& storage, int cells_per_call);

/// Large tiles, since two neighbours both compute the faces between them. But there are at least
/// `wanted` of them, if the block is big enough.
Tiling advection_tiles(const Block& block, const Storage& storage, int wanted);

}  // namespace moa::moment
