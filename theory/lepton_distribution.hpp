// The angular distribution that drives fast instabilities.
#pragma once

#include <optional>
#include <vector>

#include "core/case/case.hpp"
#include "core/physics/angular_shape.hpp"
#include "theory/smoothed_table.hpp"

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
  std::optional<FreeShape> free_shape;  // if given, it holds in place of `shape`

  [[nodiscard]] bool is_maximum_entropy() const {
    return !free_shape && shape == AngularShape::maximum_entropy;
  }
  [[nodiscard]] bool is_narrow() const { return norm(flux_factor) > narrowest_flux_factor; }
};

/// G(v) = √2 G_F [(n_a − n̄_a) − (n_b − n̄_b)](v) for flavors a and b, summed over energy groups.
/// Integrals over directions are means over the sphere.
struct LeptonDistribution {
  std::vector<Lobe> lobes;
  std::vector<Beam> beams;
  std::optional<SmoothedTable> table{};

  /// Species of the same shape merge, and vanish if they cancel.
  void add(double weight_per_cm, AngularShape shape, const Species& species);

  /// After the last `add`: makes a `table` of the beams, if they are many and sample a smooth
  /// shape.
  void smooth_large_table();

  /// The weight of the beams along a velocity.
  [[nodiscard]] double beam_weight_per_cm(const Vector3& velocity) const;

  /// The sum of the lobes and the table.
  [[nodiscard]] double smooth_part(const Vector3& velocity) const;

  [[nodiscard]] double total_per_cm() const;  // ∫G
  [[nodiscard]] Vector3 flux_per_cm() const;  // ∫G v

  /// The sum of the weights' magnitudes, which is at least ∫|G|.
  [[nodiscard]] double bound_per_cm() const;

  /// The largest Z of a lobe ∝ exp(Z cos θ), or of one with as fine a structure.
  [[nodiscard]] double sharpness() const;

  /// With each lobe beyond `narrowest_flux_factor` as a beam that moves with its mean velocity.
  [[nodiscard]] LeptonDistribution with_narrow_lobes_as_beams() const;
};

/// `pair` is a flavor pair as numbered in hermitian.hpp.
LeptonDistribution lepton_distribution(const Case& setup, int pair);

}  // namespace moa::theory
