// The linear theory of one flavor pair of a case. docs/theory.md describes it.
#pragma once

#include <string>

#include "theory/crossing.hpp"
#include "theory/dispersion_relation.hpp"
#include "theory/wavevectors.hpp"

namespace moa::theory {

class LinearTheory {
 public:
  explicit LinearTheory(const Case& setup, int pair = 0, Symmetry symmetry = Symmetry::none);

  [[nodiscard]] const Crossing& crossing() const { return crossing_; }

  /// ∫G v, about which the unstable wavevectors lie.
  [[nodiscard]] const Vector3& center_per_cm() const { return center_per_cm_; }

  /// How far from the centre the physical modes peak.
  [[nodiscard]] double physical_radius_per_cm() const;
  [[nodiscard]] bool is_short_wave(const Vector3& k_per_cm) const;

  /// The slowest growth that multi-angle theory tells from none.
  [[nodiscard]] double slowest_growth_per_s() const;

  /// The closure of the moment theory.
  [[nodiscard]] const std::string& closure() const { return moment_.closure; }

  /// The fastest root at one wavevector.
  [[nodiscard]] Mode multi_angle(const Vector3& k_per_cm) const;
  [[nodiscard]] Mode moment(const Vector3& k_per_cm) const;

  /// A crossing implies an instability at some wavevector, so if all are searched and none is
  /// found, the outcome is `unresolved`.
  [[nodiscard]] Mode multi_angle_peak(const Wavevectors& wavevectors) const;

  /// The highest local maximum within the physical radius, or the root at a single wavevector.
  [[nodiscard]] Mode moment_peak(const Wavevectors& wavevectors) const;

  /// The fastest sample of the closure's spurious branch: growth beyond the physical radius that
  /// does not fade with |k| and that multi-angle theory lacks.
  [[nodiscard]] Mode short_wave_peak(const Wavevectors& wavevectors) const;

  /// Why a search of the moment theory fails.
  [[nodiscard]] std::string moment_failure() const;

 private:
  [[nodiscard]] std::vector<Vector3> likely_directions() const;

  Crossing crossing_;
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

/// The terms of a case that theory leaves out, such as "the vacuum term".
struct OmittedTerm {
  std::string name;
  double rate_per_s;
};
std::vector<OmittedTerm> omitted_terms(const Case& setup);

/// Sentences on what the multi-angle and moment theories leave out of a case, or approximate.
std::vector<std::string> theory_notes(const Case& setup);

/// Why the case's moment scheme has no linear theory. Empty if it has one.
std::string why_no_moment_theory(const Case& setup);

}  // namespace moa::theory
