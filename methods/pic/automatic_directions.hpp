#pragma once

#include <string>

#include "theory/forecast.hpp"

namespace moa {

/// Sets `pic.directions`, for a case with its grid, to the fewest on which linear theory keeps the
/// growth of `mode`, and finds nothing faster. Returns a sentence if no affordable number does. A
/// box that is to run until it settles gets more, and single precision if `pic.precision` is open.
std::string choose_directions(Case& setup, const Forecast& forecast, const theory::Mode& mode);

/// The same for a case without a growing mode: the directions need only hold its fluxes.
void choose_directions_for_fluxes(Case& setup);

}  // namespace moa
