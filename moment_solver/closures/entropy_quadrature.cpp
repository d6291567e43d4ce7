#include <numbers>

#include "core/physics/directions.hpp"
#include "moment_solver/closures/entropy_integrals.hpp"

namespace moa::moment {
namespace {

/// The 12 vertices and the 20 faces of an icosahedron, which integrate polynomials up to degree 9.
/// Gauss–Legendre rings need 50 directions for that.
std::vector<Direction> icosahedral_directions() {
  constexpr double phi = std::numbers::phi;
  constexpr double of_vertex = 25.0 / 840;
  constexpr double of_face = 27.0 / 840;
  std::vector<Direction> directions;
  const auto add = [&](const Vector3& v, double weight) {
    directions.push_back({(1 / norm(v)) * v, weight});
  };
  for (const double a : {-1.0, 1.0}) {
    for (const double b : {-1.0, 1.0}) {
      add({a, b, 1}, of_face);
      add({a, b, -1}, of_face);
      for (int axis = 0; axis < 3; ++axis) {
        const auto across_axis = [&](double next, double last) {
          Vector3 v{};
          v[(axis + 1) % 3] = a * next;
          v[(axis + 2) % 3] = b * last;
          return v;
        };
        add(across_axis(1, phi), of_vertex);
        add(across_axis(phi, 1 / phi), of_face);
      }
    }
  }
  return directions;
}

/// The set must hold the opposite of each of its directions.
std::vector<EntropyNode> entropy_nodes(const std::vector<Direction>& directions) {
  constexpr Vector3 oblique{1e-4, 1e-2, 1};  // no direction is at right angles to it
  std::vector<EntropyNode> nodes;
  for (const Direction& direction : directions) {
    if (dot(direction.velocity, oblique) < 0) {
      continue;
    }
    const auto& [x, y, z] = direction.velocity;
    const std::array v{1.0, x, y, z};
    EntropyNode node{direction.velocity, {}};
    for (int mu = 0; mu < 4; ++mu) {
      for (int nu = 0; nu < 4; ++nu) {
        node.weights[moment_index(mu, nu)] = direction.weight * v[mu] * v[nu];
      }
    }
    nodes.push_back(node);
  }
  return nodes;
}

std::vector<EntropyNode> nodes_on_rings(int rings) {
  return entropy_nodes(make_directions(DirectionSet::gauss_legendre, 2 * rings * rings));
}

}  // namespace

const EntropyQuadrature& entropy_quadrature(int level) {
  static const std::array nodes{entropy_nodes(icosahedral_directions()), nodes_on_rings(8),
                                nodes_on_rings(12), nodes_on_rings(20)};
  const auto quadrature = [](int i, double sharpest) {
    return EntropyQuadrature{nodes[i].data(), static_cast<int>(nodes[i].size()), sharpest};
  };
  static const std::array<EntropyQuadrature, entropy_quadrature_count> all{
      quadrature(0, 2.5), quadrature(1, 8), quadrature(2, 20), quadrature(3, 60)};
  return all.at(level);
}

}  // namespace moa::moment
