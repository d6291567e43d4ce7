#include "theory/leading_mode.hpp"

#include <algorithm>

namespace moa {

theory::LinearTheory homogeneous_theory(const Case& setup, int pair) {
  return theory::LinearTheory(setup, pair, theory::symmetry_of_species(setup));
}

bool winds_around_axis(const Case& setup, int pair, const theory::Mode& fastest) {
  const Vector3& k_per_cm = fastest.k_per_cm;
  if (!fastest.unstable() || k_per_cm[0] != 0 || k_per_cm[1] != 0 ||
      theory::symmetry_of_species(setup) != theory::Symmetry::axisymmetric) {
    return false;
  }
  const double nearly_per_s = 0.97 * fastest.growth_rate_per_s;
  const theory::LinearTheory symmetric(setup, pair, theory::Symmetry::axisymmetric);
  const auto is_slower = [&](const theory::Mode& mode) {
    return mode.known() && mode.growth_rate_per_s < nearly_per_s;
  };
  return is_slower(symmetric.multi_angle(k_per_cm, nearly_per_s)) &&
         is_slower(symmetric.multi_angle_peak(theory::Wavevectors::along({0, 0, 1}), nearly_per_s));
}

LeadingMode leading_mode(const Case& setup, int pair, const theory::Mode& perturbed,
                         const theory::Mode& homogeneous) {
  const double amplitude = setup.perturbation.amplitude;
  const double seed = theory::vacuum_seed(setup, pair, homogeneous.growth_rate_per_s);
  // The e-folds up to the middle of the fit window. Noise puts a tenth of itself into one mode.
  const auto e_folds = [](double start) { return std::max(0.1, std::log(0.02 / start)); };
  const bool by_vacuum =
      seed > 0 && (amplitude == 0 || homogeneous.growth_rate_per_s * e_folds(amplitude / 10) >
                                         perturbed.growth_rate_per_s * e_folds(seed));
  return by_vacuum ? LeadingMode{homogeneous, seed, true} : LeadingMode{perturbed, amplitude};
}

}  // namespace moa
