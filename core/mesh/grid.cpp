#include "core/mesh/grid.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <numbers>

#include "core/base/errors.hpp"

namespace moa {

int Grid::dimensions() const {
  return static_cast<int>(std::ranges::count_if(cells, [](int n) { return n > 1; }));
}

double Grid::smallest_spacing_cm() const {
  double smallest = std::numeric_limits<double>::infinity();
  for (int axis = 0; axis < 3; ++axis) {
    if (active(axis)) {
      smallest = std::min(smallest, spacing_cm(axis));
    }
  }
  return smallest;
}

double Grid::longest_side_cm() const {
  double longest = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (active(axis)) {
      longest = std::max(longest, length_cm[axis]);
    }
  }
  return longest;
}

Vector3 Grid::center_cm(const Index3& cell) const {
  return {(cell[0] + 0.5) * spacing_cm(0), (cell[1] + 0.5) * spacing_cm(1),
          inner_radius_cm + (cell[2] + 0.5) * spacing_cm(2)};
}

Vector3 Grid::nearest_periodic(const Vector3& k_per_cm) const {
  Vector3 nearest{};
  for (int axis = 0; axis < 3; ++axis) {
    const double unit = 2 * std::numbers::pi / length_cm[axis];
    if (active(axis)) {
      nearest[axis] += unit * std::round(k_per_cm[axis] / unit);  // adding turns −0 into 0
    }
  }
  return nearest;
}

double Grid::cells_in_wave(const Vector3& k_per_cm) const {
  double fewest = std::numeric_limits<double>::infinity();
  for (int axis = 0; axis < 3; ++axis) {
    const double phase_per_cell =
        std::abs(k_per_cm[axis] - carrier_per_cm[axis]) * spacing_cm(axis);
    if (active(axis) && phase_per_cell > 0) {
      fewest = std::min(fewest, 2 * std::numbers::pi / phase_per_cell);
    }
  }
  return fewest;
}

double Grid::volume_weight(const Index3& cell) const {
  return spherical() ? std::pow(center_cm(cell)[2] / inner_radius_cm, 2) : 1.0;
}

Grid Grid::with_margins(const Index3& margin) const {
  Grid wider = *this;
  wider.open = {};
  for (int axis = 0; axis < 3; ++axis) {
    wider.cells[axis] += 2 * margin[axis];
    wider.length_cm[axis] += 2 * margin[axis] * spacing_cm(axis);
  }
  return wider;
}

Index3 Grid::storage_order() const {
  Index3 order{0, 1, 2};
  std::ranges::stable_sort(order, {}, [&](int axis) { return cells[axis]; });
  return order;
}

Grid make_grid(const Case& setup, int refine) {
  const Domain& domain = setup.domain;
  if (domain.cells.empty()) {
    throw InputError(setup.file, "domain.cells", "missing",
                     "it must be a whole number above 0, or a list of three");
  }
  if (domain.length_cm.empty()) {
    throw InputError(setup.file, "domain.length_cm", "missing",
                     "it must be a number above 0, or a list of three");
  }
  Grid grid;
  grid.geometry = domain.geometry;
  grid.inner_radius_cm = domain.inner_radius_cm.value_or(0);
  for (int axis = 0; axis < 3; ++axis) {
    const int shared = axis >= 3 - domain.dimensions ? domain.cells[0] : 1;
    grid.cells[axis] = domain.cells.size() == 3 ? domain.cells[axis] : shared;
    grid.open[axis] = domain.is_open(axis);
  }
  const int cells_along_z = grid.cells[2];
  double total = 1;
  for (int axis = 0; axis < 3; ++axis) {
    grid.length_cm[axis] =
        domain.length_cm.size() == 3
            ? domain.length_cm[axis]
            : domain.length_cm[0] * (static_cast<double>(grid.cells[axis]) / cells_along_z);
    if (!grid.active(axis)) {
      continue;
    }
    const double scaled = grid.cells[axis] * domain.scale;
    if (std::abs(scaled - std::round(scaled)) > 1e-6 * scaled) {
      throw InputError(setup.file, "domain.scale", fmt::to_string(domain.scale),
                       fmt::format("it must turn {} cells into a whole number", grid.cells[axis]));
    }
    const double cells = std::round(scaled) * refine;
    total *= cells;
    if (cells > 1e9 || total > 1e18) {
      throw InputError(setup.file, "domain.cells", fmt::format("{}", fmt::join(domain.cells, "×")),
                       "after domain.scale and moment.refine no memory holds this grid");
    }
    grid.cells[axis] = static_cast<int>(cells);
    grid.length_cm[axis] *= domain.scale;
  }
  grid.carrier_per_cm = grid.nearest_periodic(domain.carrier_per_cm);
  return grid;
}

}  // namespace moa
