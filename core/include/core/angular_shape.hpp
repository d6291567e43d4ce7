// Angular distributions with a given flux factor.
#pragma once

#include <optional>
#include <vector>

#include "core/directions.hpp"

namespace moa {

/// f = coth Z − 1/Z, the flux factor of a distribution ∝ exp(Z cos θ).
double langevin(double z);

/// The Z of a flux factor in [0, 1).
double inverse_langevin(double flux_factor);

/// A flux factor of 1, to round-off.
bool is_beam(const Vector3& flux_factor);

/// The distribution of a species that is no beam, normalised to a mean of 1 over the sphere.
///
///   maximum entropy:  Z/sinh Z · exp(Z v·f̂)        linear:  1 + 3 f·v
class AngularDistribution {
 public:
  AngularDistribution(AngularShape shape, const Vector3& flux_factor);
  double operator()(const Vector3& velocity) const;

 private:
  AngularShape shape_;
  Vector3 flux_factor_;
  double z_ = 0;
};

/// Shares w ∝ prior · exp(λ·v) with Σw = 1 and Σw v = `flux_factor` to round-off: the closest to
/// the prior, in relative entropy, that have these moments. They are positive wherever the prior
/// is. None if the directions cannot hold that flux.
std::optional<std::vector<double>> match_flux(const std::vector<Direction>& directions,
                                              const std::vector<double>& prior,
                                              const Vector3& flux_factor);

}  // namespace moa
