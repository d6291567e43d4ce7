#include "io/profiles/resampling.hpp"

#include <fmt/format.h>

#include "core/base/errors.hpp"
#include "core/mesh/grid.hpp"
#include "io/profiles/cell_profile.hpp"

namespace moa {
namespace {

/// From values on `cells` to those with the grid's number of cells along one axis.
std::vector<double> resampled_along(int axis, const Grid& grid, const Index3& cells,
                                    const std::vector<double>& values) {
  Index3 wanted = cells;
  wanted[axis] = grid.cells[axis];
  const auto value_at = [&](Index3 cell, int index) {
    cell[axis] = grid.open[axis] ? std::clamp(index, 0, cells[axis] - 1) : wrap(index, cells[axis]);
    return values[(static_cast<std::size_t>(cell[0]) * cells[1] + cell[1]) * cells[2] + cell[2]];
  };
  std::vector<double> result;
  for_each_index(wanted, [&](const Index3& cell) {
    const double place = (cell[axis] + 0.5) * cells[axis] / wanted[axis] - 0.5;
    const auto below = static_cast<int>(std::floor(place));
    result.push_back(std::lerp(value_at(cell, below), value_at(cell, below + 1), place - below));
  });
  return result;
}

}  // namespace

void resample_cell_profile(Case& setup) {
  if (!setup.profile || !setup.profile->is_by_cell()) {
    return;
  }
  const Grid grid = make_grid(setup);
  Profile profile = *setup.profile;
  if (profile.columns.size() * grid.cell_count() > max_cell_profile_numbers) {
    throw InputError(
        fmt::format("its profile would hold more than {} numbers", max_cell_profile_numbers));
  }
  for (int axis = 0; axis < 3; ++axis) {
    for (ProfileColumn& column : profile.columns) {
      column.values = resampled_along(axis, grid, profile.cells, column.values);
    }
    profile.cells[axis] = grid.cells[axis];
  }
  install_profile(std::move(profile), setup);
}

}  // namespace moa
