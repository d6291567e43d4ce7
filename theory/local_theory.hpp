// Linear theory in a box with open faces or a profile. It is local: the gas at each place is taken
// for a uniform one without end. That holds while a mode's wavelength is short against the profile,
// and while it grows faster than it is carried away.
#pragma once

#include "theory/forecast.hpp"

namespace moa {

struct LocalMode {
  Vector3 position_cm{};
  bool crossing = false;  // this and the rest are of the flavor pair with the fastest mode
  double crossing_depth = 0;
  theory::Mode mode{};
};

struct LocalTheory {
  std::vector<LocalMode> places{};  // empty if the gas is uniform

  /// The uniform, periodic case with the gas of the fastest place, or if none is unstable, of the
  /// densest. None if there are no neutrinos at the start.
  std::optional<Case> fastest{};

  /// A sentence on what the theory of that case means for the box.
  std::string note{};
};

/// The depth of the deepest crossing at any place. None if there is no crossing.
std::optional<double> deepest_local_crossing(const Case& setup);

LocalTheory local_theory(const Case& setup, const theory::Wavevectors& wavevectors);

/// For the wavevectors along the axes of the case's grid.
inline LocalTheory local_theory(const Case& setup) {
  return local_theory(setup, planned_span(setup.domain));
}

}  // namespace moa
