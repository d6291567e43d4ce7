#pragma once

#include <string>

#include "theory/case_theory.hpp"

namespace moa {

/// If the box is still open, turns a case's fluxes to suit it: on a line, so that the fastest mode
/// lies along z, and in more dimensions so that a beamed gas streams along z. A line that sees much
/// more of the crossing wins over that of the fastest mode. Returns sentences on what it did.
std::string turn_to_suit_box(Case& setup);

/// Whether the case has a one-dimensional box and noise, and N_ex would not show its fastest mode.
bool is_hidden_in_line(const Case& setup, int pair, const theory::Mode& fastest);

/// Empty unless the run's box has one dimension, and its axis sees little of the crossing.
std::string line_warning(const CaseTheory& run);

}  // namespace moa
