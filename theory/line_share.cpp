#include "theory/line_share.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/axes.hpp"
#include "theory/crossing.hpp"

namespace moa::theory {

double crossing_share_along(const LeptonDistribution& distribution, const Vector3& line) {
  constexpr int fewest_directions = 20000;
  constexpr std::size_t directions_in_ring = 55;  // a Fibonacci number, so they spread evenly
  const LeptonDistribution g = distribution.with_narrow_lobes_as_beams();
  const std::vector<Direction> sphere = resolving_directions(g.sharpness(), fewest_directions);
  const Axes frame(line);
  std::vector<double> rings(sphere.size() / directions_in_ring);
  double total = 0;
  double size = 0;
  const auto add = [&](double weight, double cosine) {
    const double place =
        (1 + std::clamp(cosine, -1.0, 1.0)) / 2 * static_cast<double>(rings.size());
    rings[std::min(static_cast<std::size_t>(place), rings.size() - 1)] += weight;
    total += weight;
    size += std::abs(weight);
  };
  for (const auto& [velocity, weight] : sphere) {
    add(weight * g.smooth_part(frame.vector(velocity)), velocity[2]);
  }
  for (const Beam& beam : g.beams) {
    add(beam.weight_per_cm, dot(beam.velocity, frame.z));
  }
  double size_of_rings = 0;
  for (const double ring : rings) {
    size_of_rings += std::abs(ring);
  }
  // ∫|G| − |∫G| is twice the small side.
  constexpr double faintest = 1e-6;
  const double small_side = size - std::abs(total);
  return small_side > faintest * size ? (size_of_rings - std::abs(total)) / small_side : 1;
}

}  // namespace moa::theory
