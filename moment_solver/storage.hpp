#pragma once

#include "core/problem/problem.hpp"
#include "moment_solver/kernels.hpp"

namespace moa::moment {

/// The shape of an array that holds N and F of one group and kind, or its P. All variables of a row
/// lie together, so a stencil reads few streams.
///
/// A periodic axis that lies wholly in the block has no halo: the kernels wrap their indices around
/// instead. In a small box the halo would hold more numbers than the cells.
struct Storage {
  Storage(const Problem& problem, const Grid& grid, const Index3& block_cells, int matrices = 4);

  int real_bytes;
  int padding;    // the numbers in a cache line
  Index3 halo{};  // its depth along x, y and z
  Layout layout;
  std::size_t size;  // in numbers
};

}  // namespace moa::moment
