// The cells of a lattice, which has margins beyond open faces, against those of the domain.
#pragma once

#include "core/mesh/block.hpp"
#include "core/mesh/face_flows.hpp"

namespace moa::pic {

/// The index in the domain of a lattice's local cell. In a margin it lies outside the domain.
inline Index3 domain_cell(const Block& lattice, Index3 cell) {
  for (int axis = 0; axis < 3; ++axis) {
    cell[axis] += lattice.first[axis] - lattice.margin[axis];
  }
  return cell;
}

inline int domain_cells(const Block& lattice, int axis) {
  return lattice.grid.cells[axis] - 2 * lattice.margin[axis];
}

/// How many layers of cells lie between a local index and a face: 0 for the first inside, and −1
/// for the first beyond it.
inline int depth_behind(const Block& lattice, int face, int index) {
  const int axis = axis_of_face(face);
  const int in_domain = index + lattice.first[axis] - lattice.margin[axis];
  return is_high_face(face) ? domain_cells(lattice, axis) - 1 - in_domain : in_domain;
}

/// Whether a local index lies within the domain along one axis, and a local cell along all.
inline bool is_within(const Block& lattice, int axis, int index) {
  return depth_behind(lattice, 2 * axis, index) >= 0 &&
         depth_behind(lattice, 2 * axis + 1, index) >= 0;
}
inline bool is_inside(const Block& lattice, const Index3& cell) {
  return is_within(lattice, 0, cell[0]) && is_within(lattice, 1, cell[1]) &&
         is_within(lattice, 2, cell[2]);
}

/// The local index of the layer at a depth behind a face. This rank need not hold it.
inline int layer_at_depth(const Block& lattice, int face, int depth) {
  return -outward_sign(face) * (depth - depth_behind(lattice, face, 0));
}

/// Calls `visit(local cell)` for this rank's part of that layer, margins included.
template <class Visit>
void for_each_in_layer(const Block& lattice, int face, int depth, Visit&& visit) {
  const int axis = axis_of_face(face);
  const int index = layer_at_depth(lattice, face, depth);
  if (index < 0 || index >= lattice.cells[axis]) {
    return;
  }
  Index3 extent = lattice.cells;
  extent[axis] = 1;
  for_each_index(extent, [&](Index3 cell) {
    cell[axis] = index;
    visit(cell);
  });
}

}  // namespace moa::pic
