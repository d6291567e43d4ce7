// The box model of mixing_curve.hpp, integrated over the directions. With n flavors,
//
//   N_ee/N_ee(0) = 1 − (1 − 1/n) (E_small + E_large I_small/I_large)
//
// where E is the excess ∫(ν_e − ν_x)/N_ee(0) on a side, and ν_x the mean of the heavy flavors.
#pragma once

#include <optional>

#include "core/case/case.hpp"

namespace moa::theory {

/// N_ee/N_ee(0) from the depth I_small/I_large, E_small and E_small + E_large.
inline double box_survival(int flavors, double depth, double small_side_excess,
                           double total_excess) {
  return 1 - (1 - 1.0 / flavors) * (small_side_excess + depth * (total_excess - small_side_excess));
}

/// The same for a case. None without electron neutrinos, or if the two heavy flavors differ in
/// their lepton distributions.
std::optional<double> box_survival(const Case& setup);

}  // namespace moa::theory
