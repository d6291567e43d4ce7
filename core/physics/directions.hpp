#pragma once

#include <vector>

#include "core/case/case.hpp"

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
/// - `focused`: that of `focused_directions` for an isotropic gas, which is `fibonacci`.
std::vector<Direction> make_directions(DirectionSet set, int count);

/// The direction in which a gas streams, if every species has a flux factor of 0.5 or more along it
/// everywhere, and no collisions will spread it.
std::optional<Vector3> beam_axis(const Case& setup);

/// A spiral of `count` points that crowd where the case's neutrinos are. It covers only the cap of
/// the sphere that holds nearly all of them, so its weights add up to less than 1. A gas that is
/// not beamed gets the `fibonacci` set.
std::vector<Direction> focused_directions(const Case& setup, int count);

}  // namespace moa
