// Whether a run's survival has stopped changing. docs/trust.md gives the rule.
#pragma once

#include "comparison/metrics/measurement.hpp"

namespace moa {

/// How much a straight line through N_ee/N_ee(0) changes over the last half of the run. None with
/// fewer than three samples there.
std::optional<double> late_drift(const Signals& signals);

/// That of full mixing, at which a fall must end. None if collisions or the vacuum term can take it
/// further.
std::optional<double> lowest_survival(const Case& setup);

/// From the drift and the scatter, of one seed or their means over several. None if the asymptote
/// has settled, or if there is none.
std::optional<Flag> settling_flag(const Metrics& metrics, double end_s,
                                  std::optional<double> lowest);

/// For a method with discrete directions, whose noise makes the survival sink for ever. If that is
/// why it has not settled, the flag asks for more directions, and not for more time.
void blame_sinking_on_directions(Metrics& metrics, double end_s, const std::string& what_to_raise);

/// A stricter test, for a box of few modes, whose survival wanders far about its mean: whether so
/// short an average could still be off by chance.
bool is_average_short(const Metrics& metrics, double end_s);

}  // namespace moa
