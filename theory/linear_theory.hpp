// The linear theory of one flavor pair of a case. docs/theory.md describes it.
#pragma once

#include <string>

#include "theory/crossing.hpp"
#include "theory/dispersion_relation.hpp"
#include "theory/validity.hpp"
#include "theory/wavevectors.hpp"

namespace moa::theory {

class LinearTheory {
 public:
  explicit LinearTheory(const Case& setup, int pair = 0, Symmetry symmetry = Symmetry::none);

  [[nodiscard]] const Crossing& crossing() const { return crossing_; }
  [[nodiscard]] const Scales& scales() const { return scales_; }

  /// ∫G v, about which the unstable wavevectors lie.
  [[nodiscard]] const Vector3& center_per_cm() const { return center_per_cm_; }

  /// How far from the centre the physical modes peak.
  [[nodiscard]] double physical_radius_per_cm() const;
  [[nodiscard]] bool is_short_wave(const Vector3& k_per_cm) const;

  /// The slowest growth that multi-angle theory tells from none.
  [[nodiscard]] double slowest_growth_per_s() const;

  /// The closure of the moment theory.
  [[nodiscard]] const std::string& closure() const { return moment_.closure; }

  /// The fastest root at one wavevector. Roots slower than `above_per_s` may be passed over.
  [[nodiscard]] Mode multi_angle(const Vector3& k_per_cm, double above_per_s = 0) const;
  [[nodiscard]] Mode moment(const Vector3& k_per_cm) const;

  /// Without collisions a crossing implies an instability at some wavevector, so if all are
  /// searched and none is found, the outcome is `unresolved`.
  /// Peaks that are slower than `above_per_s` may be passed over.
  [[nodiscard]] Mode multi_angle_peak(const Wavevectors& wavevectors, double above_per_s = 0) const;

  /// The closure's fastest physical mode: a local maximum within the physical radius, or its root
  /// at the `multi_angle` peak of the same wavevectors. That root counts because the physical
  /// branch can run on into the spurious one, and so have a shoulder but no maximum.
  [[nodiscard]] Mode moment_peak(const Wavevectors& wavevectors, const Mode& multi_angle) const;
  [[nodiscard]] Mode moment_peak(const Wavevectors& wavevectors) const {
    return moment_peak(wavevectors, multi_angle_peak(wavevectors));
  }

  /// The closure's root at the wavevector of that mode. Stable unless the two are alike.
  [[nodiscard]] Mode moment_version_of(const Mode& multi_angle) const;

  /// How far from the frequency of a multi-angle mode a closure's version of it can be.
  [[nodiscard]] double branch_tolerance_per_s(const Mode& multi_angle) const;

  /// The fastest sample of the closure's spurious branch: growth beyond the physical radius that
  /// does not fade with |k| and that multi-angle theory lacks.
  [[nodiscard]] Mode short_wave_peak(const Wavevectors& wavevectors) const;

 private:
  [[nodiscard]] std::vector<Vector3> likely_directions() const;

  /// One line stands for all directions of an isotropic case.
  [[nodiscard]] Wavevectors distinct_among(const Wavevectors& wavevectors) const;

  Crossing crossing_;
  Scales scales_;
  bool isotropic_;
  bool collides_;
  Vector3 center_per_cm_{};
  DispersionRelation multi_angle_;
  MomentRelation moment_;
};

/// Whether the moments' physical peak is absent, or a mere ripple beside the multi-angle one.
inline bool misses_instability(const Mode& moment, const Mode& multi_angle) {
  return moment.known() && moment.growth_rate_per_s < multi_angle.growth_rate_per_s / 4;
}

/// "e-x", "e-mu", "e-tau" or "mu-tau".
std::string pair_name(int flavors, int pair);

/// The symmetry that all species of a case share, with z as the axis.
Symmetry symmetry_of_species(const Case& setup);

/// That of the modes which the case's set of directions can carry.
inline Symmetry symmetry_of_directions(const Case& setup) {
  return setup.pic.direction_set == DirectionSet::axisymmetric ? Symmetry::axisymmetric
                                                               : Symmetry::none;
}

}  // namespace moa::theory
