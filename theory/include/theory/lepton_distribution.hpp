// The angular distribution that drives fast instabilities.
#pragma once

#include <vector>

#include "core/angular_shape.hpp"
#include "core/case.hpp"

namespace moa::theory {

/// √2 G_F/ħc: times a number density, it is a wavenumber. Zero without self-interaction.
double coupling_cm2(const Case& setup);

/// A lobe with a larger flux factor is under 2° wide. Sums over angles take it for a beam.
inline constexpr double narrowest_flux_factor = 0.9995;

/// Species that share one smooth shape.
struct Lobe {
  double weight_per_cm;
  AngularShape shape;
  Vector3 flux_factor;
  AngularDistribution profile;
};

struct Beam {
  double weight_per_cm;
  Vector3 velocity;
};

/// G(v) = √2 G_F [(n_a − n̄_a) − (n_b − n̄_b)](v) for flavors a and b, summed over energy groups.
/// Integrals over directions are means over the sphere.
struct LeptonDistribution {
  std::vector<Lobe> lobes;
  std::vector<Beam> beams;

  /// Species of the same shape merge, and vanish if they cancel.
  void add(double weight_per_cm, AngularShape shape, const Vector3& flux_factor);

  /// The sum of the lobes.
  [[nodiscard]] double smooth_part(const Vector3& velocity) const;

  [[nodiscard]] double total_per_cm() const;  // ∫G
  [[nodiscard]] Vector3 flux_per_cm() const;  // ∫G v

  /// The largest Z of a lobe ∝ exp(Z cos θ).
  [[nodiscard]] double sharpness() const;

  /// With each lobe beyond `narrowest_flux_factor` as a beam that moves with its mean velocity.
  [[nodiscard]] LeptonDistribution with_narrow_lobes_as_beams() const;
};

/// `pair` is a flavor pair as numbered in hermitian.hpp.
LeptonDistribution lepton_distribution(const Case& setup, int pair);

/// The same as the PIC solver holds it: one beam for each of its directions.
LeptonDistribution discrete_lepton_distribution(const Case& setup, int pair);

}  // namespace moa::theory
