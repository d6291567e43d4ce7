// Exact solutions, for the cases that have one.
#pragma once

#include <optional>

#include "comparison/history.hpp"
#include "comparison/metrics.hpp"

namespace moa {

/// Equal, isotropic neutrinos and antineutrinos of two flavors in vacuum swing like a pendulum
/// (Hannestad et al. 2006).
class BipolarPendulum {
 public:
  /// None if the case is not of this kind.
  static std::optional<BipolarPendulum> of(const Case& setup);

  /// The mean time between flavor flips: half a swing, 2K(k)/κ.
  [[nodiscard]] double period_s() const;

  /// N_ee/Tr N
  [[nodiscard]] double electron_fraction(double time_s) const;

 private:
  double rate_per_s_ = 0;  // κ, the frequency of small swings
  double modulus_ = 0;     // the sine of half the starting angle
  double rest_angle_ = 0;  // from the flavor axis
  double length_ = 0;      // in units of Tr N, as is the next
  double pivot_ = 0;
};

/// The growth rate of a neutrino beam against an antineutrino beam, for the case's single mode or
/// the fastest mode of its grid. None if the case is not of this kind.
std::optional<double> two_beam_growth_per_s(const Case& setup);

/// Without self-interaction: the exact N of one kind, summed over groups, after mixing for `age_s`.
PackedMatrix free_density(const Case& setup, int kind, double age_s);

/// For each sample, or each radius of a spherical run: the flavor fractions such as "N_ee", the
/// exact ones such as "exact_N_ee", and the relative drift of the polarization's length. Empty if
/// the case has no exact fractions.
Series compare_with_exact(const Case& setup, const History& history);

/// A run's errors against the exact solution, or null if the case has none.
Json analytic_errors(const Case& setup, const History& history, const Metrics& metrics);

}  // namespace moa
