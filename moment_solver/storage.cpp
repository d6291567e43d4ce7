#include "moment_solver/storage.hpp"

#include "moment_solver/reconstruction.hpp"

namespace moa::moment {

Storage::Storage(const Problem& problem, const Grid& grid, const Index3& block_cells, int matrices)
    : real_bytes(problem.setup.moment.precision == Precision::single_precision ? sizeof(float)
                                                                               : sizeof(double)),
      padding(cache_line_bytes / real_bytes) {
  const Index3 order = grid.storage_order();
  const Index3 cells = to_storage(order, block_cells);
  // A row wraps around only within one tile, and only once.
  const bool rows_can_wrap = cells[2] >= widest_halo && cells[2] <= largest_tile[2];
  for (int axis = 0; axis < 3; ++axis) {
    const bool wraps = !grid.open[axis] && !grid.spherical() &&
                       block_cells[axis] == grid.cells[axis] && (axis != order[2] || rows_can_wrap);
    halo[axis] = grid.active(axis) && !wraps ? halo_width(problem.setup.moment.reconstruction) : 0;
  }
  const Index3 depth = to_storage(order, halo);
  layout.components = matrices * problem.setup.flavors * problem.setup.flavors;
  // The gap between two variables holds the upper halo of one and the lower halo of the next.
  layout.component_stride = round_up(cells[2], padding) + (depth[2] > 0 ? padding : 0);
  const std::ptrdiff_t row = in_odd_lines(layout.components * layout.component_stride, padding);
  const std::ptrdiff_t plane = in_odd_lines(row * (cells[1] + 2 * depth[1]), padding);
  layout.stride = from_storage<std::ptrdiff_t>(order, {plane, row, 1});
  layout.origin = depth[0] * plane + depth[1] * row + padding;
  size = plane * (cells[0] + 2 * depth[0]) + std::ptrdiff_t{3} * padding;
}

}  // namespace moa::moment
