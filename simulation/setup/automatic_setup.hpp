// The box, the cells, the carrier, the directions and the times that a case leaves open, chosen
// from linear theory.
#pragma once

#include <string>

#include "core/case/case.hpp"

namespace moa {

/// Of a case that gives its end, but not the time between its samples.
inline constexpr double default_samples = 500;

/// Fills in `domain.length_cm`, `domain.cells` and `time.end_s` where they are missing, and with
/// the last the other times, and turns every "auto" into numbers. If it chooses the box, it
/// may first turn the fluxes to suit it. It says what it did at the end of the description.
///
/// A case without self-interaction, with open faces or with a profile gets only numbers for "auto".
/// Throws InputError.
Case set_up_from_theory(Case setup);

/// The shortest run that it chooses for a mode that starts at `amplitude`: three times as long as
/// the mode takes to saturate.
double automatic_end_s(double amplitude, double growth_rate_per_s);

/// What to raise for more cells. In a case that left them to theory, giving the key would also
/// change the schemes.
std::string advice_on_cells(const Case& setup);

/// What to raise for more directions.
std::string advice_on_directions(const Case& setup);

/// Empty unless the set-up laid a one-dimensional box across the gas's fastest mode.
std::string note_on_line(const Case& setup);

/// What `set_up_from_theory` added to the description. Empty if nothing.
std::string automatic_setup_note(const Case& setup);

}  // namespace moa
