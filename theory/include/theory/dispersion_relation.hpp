// Plane waves of small flavor coherence, ∝ exp(i k·x − i Ω t), without vacuum or matter terms.
// Uniform matter would only shift Re Ω.
#pragma once

#include <functional>
#include <string>

#include "theory/lepton_distribution.hpp"

namespace moa::theory {

/// The last two are not stability: `unresolved` is a crossing whose instability was not found, and
/// `failed` a root search that gave no answer.
enum class Outcome : std::uint8_t { stable, unstable, unresolved, failed };

/// Growth below this share of c ∫|G| counts as none.
inline constexpr double growth_floor = 1e-4;

struct Mode {
  Outcome outcome = Outcome::stable;
  Vector3 k_per_cm{};
  double growth_rate_per_s = 0;  // Im Ω
  double frequency_per_s = 0;    // Re Ω

  [[nodiscard]] bool unstable() const { return outcome == Outcome::unstable; }
  [[nodiscard]] bool known() const { return unstable() || outcome == Outcome::stable; }
};

/// The fastest root at a wavevector. Roots slower than `above_per_s` may be passed over.
using DispersionRelation = std::function<Mode(const Vector3& k_per_cm, double above_per_s)>;

enum class Symmetry : std::uint8_t { none, axisymmetric };

/// With ω = Ω/c − ∫G, k′ = k − ∫G v and v^μ = (1, v), the roots of
///
///   det[ η^μν + ∫ G(v) v^μ v^ν / (ω − k′·v) ] = 0
///
/// `strength_per_cm` is ∫|G|. `axisymmetric` keeps only the modes that do not depend on the azimuth
/// about k′.
DispersionRelation multi_angle_relation(const LeptonDistribution& distribution,
                                        double strength_per_cm, Symmetry symmetry = Symmetry::none);

struct MomentRelation {
  /// Empty if the case has so many distinct groups that the eigenvalue problem is too large.
  DispersionRelation relation;

  /// The closure that was differentiated, which differs from the case's if that has no derivative.
  std::string closure;

  /// The sum of √2 G_F |N_aa − N_bb| over groups and kinds, which scales the short-wave branch.
  double strength_per_cm = 0;
};

/// The eigenvalues of the two-moment equations, linearised with the solver's own closure. For the
/// coherences of each group and kind, with Δ the difference of the two diagonal elements,
///
///   ω N   = k′·F       − ΔN H_E   + ΔF·H_F
///   ω F^j = k′_l P^jl  − ΔF^j H_E + ΔP^jl H_F^l,      P = (∂P/∂N) N + (∂P/∂F)·F
MomentRelation moment_relation(const Case& setup, int pair);

}  // namespace moa::theory
