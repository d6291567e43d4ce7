#pragma once

#include <vector>

#include "core/block.hpp"
#include "kernels.hpp"

namespace moa::moment {

/// The shape of an array that holds N and F of one group and kind, with a halo. All variables of a
/// row lie together, so a stencil reads few streams.
struct Storage {
  Storage(const Case& setup, const Grid& grid, const Index3& block_cells);

  Layout layout;
  std::size_t size;  // in doubles
  int halo;
};

/// The most cells of a tile along each storage axis: five planes of it fit in a core's own cache.
inline constexpr Index3 largest_tile{32, 8, 128};

/// The tiles of a block. The first `interior` of them need no cell of another rank.
struct Tiling {
  Tiling(const Block& block, const Storage& storage);

  std::vector<Tile> tiles;
  int interior = 0;
};

}  // namespace moa::moment
