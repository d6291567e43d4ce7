#include "ring_moments.hpp"

namespace moa::theory {
namespace {

/// The means of P_l over a lobe. For maximum entropy they are i_l(Z)/i_0(Z), a product of ratios
/// that follow from the downward recurrence. The Bessel functions themselves would overflow.
std::vector<double> legendre_means(const Lobe& lobe) {
  const double flux_factor = norm(lobe.flux_factor);
  if (lobe.shape == AngularShape::linear) {
    return {1, std::min(flux_factor, 1.0 / 3)};
  }
  const double z = inverse_langevin(flux_factor);
  std::vector<double> ratios(static_cast<std::size_t>(30 + 12 * std::sqrt(z)));
  for (std::size_t l = ratios.size() - 2; l > 0; --l) {
    ratios[l] = z / (2 * static_cast<double>(l) + 1 + z * ratios[l + 1]);
  }
  std::vector<double> means{1};
  while (means.back() > 1e-11) {
    means.push_back(means.back() * ratios[means.size()]);
  }
  return means;
}

}  // namespace

std::vector<Vector3> legendre_table(int degree, double u) {
  std::vector<Vector3> p(std::max(degree, 1) + 1);
  p[0] = {1, 0, 0};
  p[1] = {u, 1, 0};
  for (int l = 1; l < degree; ++l) {
    p[l + 1] = {((2 * l + 1) * u * p[l][0] - l * p[l - 1][0]) / (l + 1),
                p[l - 1][1] + (2 * l + 1) * p[l][0], p[l - 1][2] + (2 * l + 1) * p[l][1]};
  }
  return p;
}

RingMoments::RingMoments(const std::vector<Lobe>& lobes) {
  for (const Lobe& lobe : lobes) {
    std::vector<double> coefficients = legendre_means(lobe);
    for (int l = 0; l < std::ssize(coefficients); ++l) {
      coefficients[l] *= (2 * l + 1) * lobe.weight_per_cm;
      degree_ = std::max(degree_, l);
    }
    expansions_.push_back({direction_of(lobe.flux_factor), std::move(coefficients)});
  }
  if (!lobes.empty()) {
    rings_ = make_directions(DirectionSet::axisymmetric, degree_ + 3);
  }
  for (const Direction& ring : rings_) {
    tables_.push_back(legendre_table(degree_, ring.velocity[2]));
  }
}

std::vector<FourTensor> RingMoments::about(const Frame& frame) const {
  // By the addition theorem, the parts of G ∝ 1, cos φ, sin φ, cos 2φ and sin 2φ, for each l.
  using Harmonics = std::array<double, 5>;
  std::vector<Harmonics> series(degree_ + 1);
  for (const Expansion& expansion : expansions_) {
    const auto [x, y, z] = frame.components(expansion.axis);
    const std::vector<Vector3> p = legendre_table(degree_, z);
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
