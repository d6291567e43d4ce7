#include "core/mesh/block.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>

#include "core/base/errors.hpp"

namespace moa {
namespace {

Index3 largest_part(const Grid& grid, const Index3& parts) {
  Index3 cells{};
  for (int axis = 0; axis < 3; ++axis) {
    cells[axis] = (grid.cells[axis] + parts[axis] - 1) / parts[axis];
  }
  return cells;
}

/// The work of the slowest rank, in cells: its own, and a layer for each face that it exchanges.
/// Rows along the fastest axis are counted in whole vectors.
double cost_of_split(const Grid& grid, const Index3& parts) {
  Index3 cells = largest_part(grid, parts);
  const int fastest = grid.storage_order()[2];
  constexpr int vector_cells = 8;
  constexpr int cost_of_row_ends = 4;
  cells[fastest] = round_up(cells[fastest], vector_cells) + cost_of_row_ends;
  const double volume = static_cast<double>(cells[0]) * cells[1] * cells[2];
  double cost = volume;
  for (int axis = 0; axis < 3; ++axis) {
    cost += parts[axis] > 1 ? volume / cells[axis] : 0;
  }
  return cost;
}

Index3 split_or_refuse(const Grid& grid, int ranks) {
  if (const auto parts = split_ranks(grid, ranks)) {
    return *parts;
  }
  std::vector<int> counts;
  for (int fewer = ranks - 1; fewer > 0 && counts.size() < 3; --fewer) {
    if (split_ranks(grid, fewer)) {
      counts.insert(counts.begin(), fewer);
    }
  }
  for (int more = ranks + 1; more <= 2 * ranks && counts.size() < 5; ++more) {
    if (split_ranks(grid, more)) {
      counts.push_back(more);
    }
  }
  throw InputError(fmt::format(
      "a {}grid of {} cells cannot be split over {} ranks. Rank counts that it can take: {}",
      grid.spherical() ? "spherical " : "", fmt::join(grid.cells, "×"), ranks,
      fmt::join(counts, ", ")));
}

int rank_at(const Index3& parts, const Index3& position) {
  return (position[0] * parts[1] + position[1]) * parts[2] + position[2];
}

}  // namespace

std::optional<Index3> split_ranks(const Grid& grid, int ranks) {
  if (grid.spherical() && ranks > 1) {
    return std::nullopt;
  }
  std::optional<Index3> best;
  double least = std::numeric_limits<double>::infinity();
  const auto most_parts = [&](int axis) {
    return grid.cells[axis] / (grid.open[axis] ? fewest_open_cells : 1);
  };
  for (int x = std::min(ranks, most_parts(0)); x >= 1; --x) {
    for (int y = std::min(ranks / x, most_parts(1)); y >= 1; --y) {
      const Index3 parts{x, y, ranks / (x * y)};
      if (x * y * parts[2] == ranks && parts[2] <= most_parts(2) &&
          cost_of_split(grid, parts) < least) {
        least = cost_of_split(grid, parts);
        best = parts;
      }
    }
  }
  return best;
}

Index3 largest_block(const Grid& grid, int ranks) {
  return largest_part(grid, split_or_refuse(grid, ranks));
}

Block::Block(const Grid& whole, Communicator communicator)
    : grid(whole),
      ranks(std::move(communicator)),
      parts(split_or_refuse(grid, ranks.size())),
      position{ranks.rank() / (parts[1] * parts[2]), ranks.rank() / parts[2] % parts[1],
               ranks.rank() % parts[2]} {
  for (int axis = 0; axis < 3; ++axis) {
    first[axis] = part_start(grid.cells[axis], parts[axis], position[axis]);
    cells[axis] = part_start(grid.cells[axis], parts[axis], position[axis] + 1) - first[axis];
  }
}

Block Block::with_margins(const Index3& added) const {
  Block wider = *this;
  wider.grid = grid.with_margins(added);
  wider.margin = added;
  for (int axis = 0; axis < 3; ++axis) {
    const int below = position[axis] == 0 ? added[axis] : 0;
    const int above = position[axis] == parts[axis] - 1 ? added[axis] : 0;
    wider.first[axis] += added[axis] - below;
    wider.cells[axis] += below + above;
  }
  return wider;
}

int Block::owner(const Index3& cell) const {
  Index3 place{};
  for (int axis = 0; axis < 3; ++axis) {
    const int inner = grid.cells[axis] - 2 * margin[axis];
    const int index = std::clamp(cell[axis] - margin[axis], 0, inner - 1);
    place[axis] = static_cast<int>((std::int64_t{parts[axis]} * (index + 1) - 1) / inner);
  }
  return rank_at(parts, place);
}

int Block::neighbor(int axis, int sign) const {
  Index3 place = position;
  place[axis] = wrap(place[axis] + sign, parts[axis]);
  return rank_at(parts, place);
}

}  // namespace moa
