#include <algorithm>
#include <numbers>

#include "core/base/axes.hpp"
#include "core/physics/angular_shape.hpp"
#include "core/physics/directions.hpp"

namespace moa {
namespace {

/// The share of a species that may lie outside the cap.
constexpr double share_left_out = 3e-5;

/// A gas whose widest species has a smaller flux factor counts as not beamed.
constexpr double least_beamed_flux_factor = 0.5;

std::vector<AngularDistribution> smooth_species(const Case& setup) {
  std::vector<AngularDistribution> lobes;
  for (const EnergyGroup& group : setup.groups) {
    for (const auto& kind : group.species) {
      for (const Species& species : kind) {
        if (species.density_per_cm3 > 0 && discrete_directions(species).empty()) {
          lobes.emplace_back(group.angular_shape, species);
        }
      }
    }
  }
  return lobes;
}

/// The angle from a lobe's axis beyond which only `share_left_out` of it lies.
double reach_rad(const AngularDistribution& lobe) {
  constexpr double step_ratio = 0.97;
  double outside = 0;
  double depth = 2;  // 1 − cos θ
  while (depth > 1e-12) {
    const double width = (1 - step_ratio) * depth;
    outside += lobe.at_cosine(1 - depth + width / 2) * width / 2;
    if (outside > share_left_out) {
      break;
    }
    depth -= width;
  }
  return std::acos(1 - depth);
}

}  // namespace

std::optional<Vector3> beam_axis(const Case& setup) {
  const std::vector<AngularDistribution> lobes = smooth_species(setup);
  Vector3 flux{};
  for (const AngularDistribution& lobe : lobes) {
    flux = flux + lobe.mean_cosine() * lobe.axis();
  }
  const Vector3 axis = direction_of(flux);
  const auto is_beamed = [&](const AngularDistribution& lobe) {
    return lobe.mean_cosine() * dot(lobe.axis(), axis) >= least_beamed_flux_factor;
  };
  if (lobes.empty() || !std::ranges::all_of(lobes, is_beamed) || setup.has_collisions() ||
      setup.varies(Varied::flux_x, Varied::flux_z)) {
    return std::nullopt;
  }
  return axis;
}

std::vector<Direction> focused_directions(const Case& setup, int count) {
  std::vector<Direction> directions = make_directions(DirectionSet::fibonacci, count);
  const std::optional<Vector3> beam = beam_axis(setup);
  if (!beam) {
    return directions;
  }
  const Axes axes(*beam);
  double least_flux = 1;
  double cap_rad = 0;
  for (const AngularDistribution& lobe : smooth_species(setup)) {
    const double alignment = std::clamp(dot(lobe.axis(), axes.z), -1.0, 1.0);
    least_flux = std::min(least_flux, lobe.mean_cosine() * alignment);
    cap_rad = std::max(cap_rad, std::acos(alignment) + reach_rad(lobe));
  }
  // With x = 1 − cos θ, the widest lobe falls like exp(−Z x). The points thin out a third as fast,
  // because its tail still matters to a crossing.
  const double cap = 1 - std::cos(std::min(cap_rad, std::numbers::pi));
  const double steepness = inverse_langevin(least_flux) / 3;
  const double covered = -std::expm1(-steepness * cap);
  for (Direction& direction : directions) {
    const auto [x, y, z] = direction.velocity;
    const double share = covered * (1 - z) / 2;
    const double depth = -std::log1p(-share) / steepness;
    const double widening = std::sqrt(depth * (2 - depth)) / std::hypot(x, y);
    direction.velocity = axes.vector({widening * x, widening * y, 1 - depth});
    direction.weight *= covered / (1 - share) / steepness / 2;
  }
  return directions;
}

}  // namespace moa
