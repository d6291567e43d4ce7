#pragma once

#include <vector>

#include "core/case.hpp"

namespace moa {

struct Direction {
  Vector3 velocity;  // in units of c
  double weight;     // share of the sphere; a set's weights add up to 1
};

/// A set of about `count` directions.
///
/// - `fibonacci`: exactly `count` points on a spiral, each with its own v_z.
/// - `gauss_legendre`: n rings at the Gauss nodes in v_z, of 2n points, with 2n² ≥ `count`.
/// - `emu`: Emu's rings of equal weights, the smallest such set with at least `count` points.
/// - `axisymmetric`: `count` whole rings at the Gauss nodes. A ring moves with its mean velocity,
///   (0, 0, v_z), so its velocity is shorter than 1.
std::vector<Direction> make_directions(DirectionSet set, int count);

}  // namespace moa
