// The box, the cells and the times that a case leaves out, chosen from linear theory.
#pragma once

#include <string>

#include "core/case.hpp"

namespace moa {

/// Fills in `domain.length_cm`, `domain.cells` and `time.end_s` where they are missing, and with
/// the last `time.sample_every_s`. If it chooses the length of a line, it first turns the fluxes so
/// that the fastest mode lies along z. It says what it did at the end of the description.
///
/// A case that lacks none of them, or has no self-interaction, comes back as it is.
Case set_up_from_theory(Case setup);

/// What `set_up_from_theory` added to the description. Empty if nothing.
std::string automatic_setup_note(const Case& setup);

}  // namespace moa
