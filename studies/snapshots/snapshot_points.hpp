// The cells of a snapshot as the points of a sweep.
#pragma once

#include "importers/snapshots/snapshot.hpp"
#include "io/points/points.hpp"

namespace moa {

/// With none of these, all cells are taken.
struct CellChoice {
  std::string slice{};  // as for `parse_plane`. The next two then choose within it
  int sample = 0;       // so many cells with a crossing, spread evenly
  int fastest = 0;      // so many of those with the highest `rate_scale_per_s`

  [[nodiscard]] bool is_given() const { return !slice.empty() || sample > 0 || fastest > 0; }
};

/// In the snapshot's order and on its axes, with each cell's indices and surroundings as labels. An
/// invalid cell is a point with an error, and an empty one is none. Throws InputError.
Points points_of_snapshot(const Snapshot& snapshot, const CellChoice& choice);

}  // namespace moa
