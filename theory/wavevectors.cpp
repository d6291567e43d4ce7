#include "theory/wavevectors.hpp"

#include <numbers>

#include "core/base/axes.hpp"
#include "core/physics/directions.hpp"
#include "core/problem/perturbation.hpp"

namespace moa::theory {

Wavevectors Wavevectors::all() { return {.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}; }

Wavevectors Wavevectors::along(const Vector3& direction) {
  return {.axes = {direction_of(direction)}};
}

Wavevectors Wavevectors::only(const Vector3& k_per_cm) { return {.origin = k_per_cm}; }

Wavevectors Wavevectors::modes_of(const Grid& grid) {
  Wavevectors modes{.grid = grid};
  for (int axis = 0; axis < 3; ++axis) {
    if (grid.active(axis)) {
      modes.axes.push_back(all().axes[axis]);
    }
  }
  return modes;
}

Vector3 Wavevectors::project(const Vector3& vector) const {
  Vector3 sum{};
  for (const Vector3& axis : axes) {
    sum = sum + dot(axis, vector) * axis;
  }
  return sum;
}

Vector3 Wavevectors::nearest(const Vector3& k_per_cm) const {
  // Adding the origin also turns −0 into 0.
  return origin + (grid ? nearest_mode(*grid, k_per_cm) : project(k_per_cm));
}

std::vector<Vector3> Wavevectors::spread_directions() const {
  constexpr int in_plane = 12;
  constexpr int in_space = 32;
  if (axes.size() < 2) {
    return axes.empty() ? std::vector<Vector3>() : std::vector{axes.front()};
  }
  std::vector<Vector3> directions;
  if (axes.size() == 2) {
    for (int i = 0; i < in_plane; ++i) {
      const double angle = std::numbers::pi * i / in_plane;
      directions.push_back(std::cos(angle) * axes[0] + std::sin(angle) * axes[1]);
    }
    return directions;
  }
  for (const Direction& direction : make_directions(DirectionSet::fibonacci, 2 * in_space)) {
    if (direction.velocity[2] > 0) {
      directions.push_back(direction.velocity);
    }
  }
  return directions;
}

}  // namespace moa::theory
