#include "theory/ring_moments.hpp"

#include "core/base/unroll.hpp"
#include "theory/legendre_series.hpp"

namespace moa::theory {

RingMoments::RingMoments(const LeptonDistribution& g) {
  const auto add = [&](double weight_per_cm, const Vector3& axis, std::vector<double> means) {
    for (int l = 0; l < std::ssize(means); ++l) {
      means[l] *= (2 * l + 1) * weight_per_cm;
      degree_ = std::max(degree_, l);
    }
    expansions_.push_back({axis, std::move(means)});
  };
  for (const Lobe& lobe : g.lobes) {
    add(lobe.weight_per_cm, lobe.profile.axis(), legendre_series(lobe).means);
  }
  if (g.table) {
    for (const Beam& beam : g.table->fewest_beams()) {
      add(beam.weight_per_cm, beam.velocity, std::vector(g.table->degree() + 1, 1.0));
    }
  }
  if (!expansions_.empty()) {
    rings_ = make_directions(DirectionSet::axisymmetric, degree_ + 3);
  }
  for (const Direction& ring : rings_) {
    tables_.push_back(legendre_table(degree_ + 2, ring.velocity[2]));
  }
}

std::vector<FourTensor> RingMoments::series_about(const Axes& frame) const {
  const std::vector<FourTensor> averages = ring_averages(frame);
  std::vector<FourTensor> series(rings_.size());
  // Rings at ±u have the same P_l but for its sign, so they go in pairs.
  for (std::size_t ring = 0; 2 * ring < rings_.size(); ++ring) {
    const std::size_t mirror = rings_.size() - 1 - ring;
    const double weight = rings_[ring].weight / (ring == mirror ? 2 : 1);
    std::array<FourTensor, 2> even_and_odd{};
    for (int i = 0; i < 10; ++i) {
      even_and_odd[0][i] = weight * (averages[ring][i] + averages[mirror][i]);
      even_and_odd[1][i] = weight * (averages[ring][i] - averages[mirror][i]);
    }
    for (int l = 0; l < std::ssize(series); ++l) {
      const double factor = (2 * l + 1) * tables_[ring][l][0];
      const FourTensor& part = even_and_odd[l % 2];
      unroll<10>([&](int i) { series[l][i] += factor * part[i]; });
    }
  }
  return series;
}

std::vector<FourTensor> RingMoments::ring_averages(const Axes& frame) const {
  // By the addition theorem, the parts of G ∝ 1, cos φ, sin φ, cos 2φ and sin 2φ, for each l.
  using Harmonics = std::array<double, 5>;
  std::vector<Harmonics> series(degree_ + 1);
  for (const Expansion& expansion : expansions_) {
    const auto [x, y, z] = frame.components(expansion.axis);
    const std::vector<Vector3> p =
        legendre_table(static_cast<int>(expansion.coefficients.size()) - 1, z);
    for (int l = 0; l < std::ssize(expansion.coefficients); ++l) {
      const double c = expansion.coefficients[l];
      const double first = l < 1 ? 0 : c * p[l][1] / (l * (l + 1.0));
      const double second = l < 2 ? 0 : c * p[l][2] / ((l - 1.0) * l * (l + 1) * (l + 2));
      const Harmonics terms{c * p[l][0], first * x, first * y, second * (x * x - y * y),
                            second * 2 * x * y};
      for (int i = 0; i < 5; ++i) {
        series[l][i] += terms[i];
      }
    }
  }
  std::vector<FourTensor> averages(rings_.size());
  for (std::size_t ring = 0; ring < rings_.size(); ++ring) {
    Harmonics sum{};
    for (int l = 0; l <= degree_; ++l) {
      const Vector3& p = tables_[ring][l];
      sum = {sum[0] + series[l][0] * p[0], sum[1] + series[l][1] * p[1],
             sum[2] + series[l][2] * p[1], sum[3] + series[l][3] * p[2],
             sum[4] + series[l][4] * p[2]};
    }
    const double u = rings_[ring].velocity[2];
    const double s = 1 - u * u;
    averages[ring] = {sum[0],
                      s * sum[1],
                      s * sum[2],
                      u * sum[0],
                      s * (sum[0] + s * sum[3]) / 2,
                      s * s * sum[4] / 2,
                      u * s * sum[1],
                      s * (sum[0] - s * sum[3]) / 2,
                      u * s * sum[2],
                      u * u * sum[0]};
  }
  return averages;
}

}  // namespace moa::theory
