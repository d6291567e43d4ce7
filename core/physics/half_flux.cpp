#include "core/physics/half_flux.hpp"

#include <algorithm>
#include <numbers>

#include "core/physics/angular_shape.hpp"

namespace moa {
namespace {

/// The mean of max(0, a + b cos φ) over φ, for b ≥ 0.
double positive_part_on_ring(double a, double b) {
  if (b <= std::abs(a)) {
    return std::max(a, 0.0);
  }
  return (a * std::acos(-a / b) + std::sqrt(b * b - a * a)) / std::numbers::pi;
}

}  // namespace

double half_flux_factor(AngularShape shape, const Species& species, const Vector3& normal) {
  double sum = 0;
  if (const std::vector<Direction> beams = discrete_directions(species); !beams.empty()) {
    for (const auto& [velocity, weight] : beams) {
      sum += weight * std::max(0.0, dot(velocity, normal));
    }
    return sum;
  }
  // Rings about the distribution's axis, which crowd toward it to resolve a narrow lobe.
  constexpr int rings = 400;
  const AngularDistribution distribution(shape, species);
  const double along = std::clamp(dot(distribution.axis(), normal), -1.0, 1.0);
  double total = 0;
  for (int i = 0; i < rings; ++i) {
    const double u = (i + 0.5) / rings;
    const double cosine = 1 - 2 * u * u * u;
    const double weight = u * u * distribution.at_cosine(cosine);
    total += weight;
    sum += weight * positive_part_on_ring(cosine * along,
                                          std::sqrt((1 - cosine * cosine) * (1 - along * along)));
  }
  return total > 0 ? sum / total : std::max(along, 0.0);
}

}  // namespace moa
