// Means over the layers of a box, for its profiles.
#pragma once

#include <span>
#include <vector>

#include "core/mesh/block.hpp"
#include "simulation/sampling/series.hpp"

namespace moa {

/// Profiles run along z, or if that has one cell, along the last axis that has more.
inline int axis_of_profile(const Grid& grid) {
  int axis = 2;
  while (axis > 0 && !grid.active(axis)) {
    --axis;
  }
  return axis;
}

/// Such as {"z_cm", 12.5}.
inline Series::Row::value_type coordinate_of_layer(const Grid& grid, int layer) {
  const int axis = axis_of_profile(grid);
  return {grid.spherical() ? "r_cm" : coordinate_keys.at(axis),
          grid.center_cm({layer, layer, layer})[axis]};
}

/// Of `value(number of a cell in the block)`, for each layer of the whole grid. Collective.
template <class Value>
std::vector<double> layer_means(const Block& block, const Value& value) {
  const int axis = axis_of_profile(block.grid);
  const int layers = block.grid.cells[axis];
  const double share = layers / static_cast<double>(block.grid.cell_count());
  std::vector<double> means(layers);
  std::size_t number = 0;
  for_each_index(block.cells, [&](const Index3& cell) {
    means[block.first[axis] + cell[axis]] += share * value(number++);
  });
  block.ranks.sum(means);
  return means;
}

}  // namespace moa
