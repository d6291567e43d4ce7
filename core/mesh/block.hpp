#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <variant>

#include "core/compute/communicator.hpp"
#include "core/mesh/grid.hpp"

namespace moa {

/// Ranks along each axis, for the least surface between blocks; none if the grid cannot take them.
std::optional<Index3> split_ranks(const Grid& grid, int ranks);

/// Where part `part` of `parts` nearly equal parts of `count` items starts.
constexpr int part_start(int count, int parts, int part) {
  return static_cast<int>(std::int64_t{count} * part / parts);
}

/// The cells of the largest block when `grid` is split over `ranks`. Throws InputError, with rank
/// counts that work, if it cannot be.
Index3 largest_block(const Grid& grid, int ranks);

/// One rank's part of the grid.
struct Block {
  /// Throws InputError if the grid cannot take that many ranks.
  explicit Block(const Grid& whole, Communicator communicator = {});

  Grid grid;
  Communicator ranks;
  Index3 parts{};     // ranks along each axis
  Index3 position{};  // of this rank among them
  Index3 first{};     // global index of the first cell
  Index3 cells{};
  Index3 margin{};  // the cells at both ends of the grid that `with_margins` has added

  /// This rank's part of `grid.with_margins(added)`. The ranks at the ends get the new cells.
  [[nodiscard]] Block with_margins(const Index3& added) const;

  [[nodiscard]] std::size_t cell_count() const {
    return static_cast<std::size_t>(cells[0]) * cells[1] * cells[2];
  }
  [[nodiscard]] Index3 global(const Index3& cell) const {
    return {first[0] + cell[0], first[1] + cell[1], first[2] + cell[2]};
  }
  [[nodiscard]] Index3 local(const Index3& cell) const {
    return {cell[0] - first[0], cell[1] - first[1], cell[2] - first[2]};
  }
  [[nodiscard]] bool split(int axis) const { return parts[axis] > 1; }

  /// The rank that holds a global cell.
  [[nodiscard]] int owner(const Index3& cell) const;

  /// The next rank along `axis`, up for `sign` = 1 and down for −1.
  [[nodiscard]] int neighbor(int axis, int sign) const;
};

/// Where an array with several components keeps each cell of a block.
struct Layout {
  int components = 1;
  std::ptrdiff_t component_stride = 0;
  std::array<std::ptrdiff_t, 3> stride{};  // along x, y and z
  std::ptrdiff_t origin = 0;               // of component 0 in local cell (0, 0, 0)

  [[nodiscard]] std::ptrdiff_t offset(const Index3& cell) const {
    return origin + cell[0] * stride[0] + cell[1] * stride[1] + cell[2] * stride[2];
  }
};

/// A view of one array of a solver's state, for checkpoints to read and write.
struct StateArray {
  std::string name;
  std::variant<double*, float*> data;
  Layout layout;
  const Block* block = nullptr;  // if its cells are not those of the solver's block
};

/// `values` by axis, rearranged into storage order.
template <class T>
std::array<T, 3> to_storage(const Index3& order, const std::array<T, 3>& values) {
  return {values[order[0]], values[order[1]], values[order[2]]};
}

/// `values` in storage order, rearranged by axis.
template <class T>
std::array<T, 3> from_storage(const Index3& order, const std::array<T, 3>& values) {
  std::array<T, 3> result{};
  for (int i = 0; i < 3; ++i) {
    result[order[i]] = values[i];
  }
  return result;
}

}  // namespace moa
