#pragma once

#include <cstdint>

#include "core/case/case.hpp"

namespace moa {

/// An axis with open faces has at least this many cells, and so has each rank's part of it. What is
/// continued beyond a face then comes from one rank's cells.
inline constexpr int fewest_open_cells = 4;

/// The whole domain: a box, or in spherical geometry a shell whose radius is the z axis.
struct Grid {
  Index3 cells{1, 1, 1};
  Vector3 length_cm{1, 1, 1};
  Geometry geometry = Geometry::cartesian;
  double inner_radius_cm = 0;
  Vector3 carrier_per_cm{};    // the mode around which the cells resolve the electron coherences
  std::array<bool, 3> open{};  // whether an axis of a box has open faces, and so no images

  /// Nothing varies along an axis with one cell.
  [[nodiscard]] bool active(int axis) const { return cells[axis] > 1; }
  [[nodiscard]] int dimensions() const;
  [[nodiscard]] bool spherical() const { return geometry == Geometry::spherical; }
  [[nodiscard]] std::int64_t cell_count() const {
    return std::int64_t{cells[0]} * cells[1] * cells[2];
  }
  [[nodiscard]] std::int64_t cell_number(const Index3& cell) const {
    return (std::int64_t{cell[0]} * cells[1] + cell[1]) * cells[2] + cell[2];
  }
  [[nodiscard]] double spacing_cm(int axis) const { return length_cm[axis] / cells[axis]; }

  /// Over active axes. Infinite, and zero, for a single cell.
  [[nodiscard]] double smallest_spacing_cm() const;
  [[nodiscard]] double longest_side_cm() const;

  [[nodiscard]] Vector3 center_cm(const Index3& cell) const;

  /// The wavevector nearest to `k_per_cm` that is periodic on the grid, resolved or not.
  [[nodiscard]] Vector3 nearest_periodic(const Vector3& k_per_cm) const;

  /// The cells in a wavelength of a mode's envelope, along the axis that has the fewest.
  [[nodiscard]] double cells_in_wave(const Vector3& k_per_cm) const;

  /// (r/r₀)² in spherical geometry, where solvers evolve N times this; otherwise 1.
  [[nodiscard]] double volume_weight(const Index3& cell) const;

  /// The periodic grid with `margin` more cells of the same size at both ends of each axis.
  [[nodiscard]] Grid with_margins(const Index3& margin) const;

  /// The axes from the slowest in memory to the fastest. The longest is the fastest, so that
  /// vectors stay full whichever way a case is turned.
  [[nodiscard]] Index3 storage_order() const;
};

/// The grid of a case, with `refine` times the cells on each active axis. Throws InputError.
Grid make_grid(const Case& setup, int refine = 1);

}  // namespace moa
