#pragma once

#include "core/problem/perturbation.hpp"
#include "moment_solver/closures/prepared_closure.hpp"

namespace moa::moment {

/// The moments of a group with which a cell starts, or which flow in from it, in cm⁻³.
inline GroupMoments perturbed_moments(const Perturbation& perturbation,
                                      const PreparedClosure& closure, int group,
                                      const InitialState::Moments& diagonal, const Index3& cell) {
  const InitialState::Moments drawn = perturbation.moments(diagonal, cell);
  GroupMoments moments{};
  for (int m = 0; m < 4; ++m) {
    moments[neutrino][m] = drawn[m][neutrino];
    moments[antineutrino][m] = drawn[m][antineutrino];
  }
  closure.adapt_perturbation(group, moments);
  return moments;
}

}  // namespace moa::moment
