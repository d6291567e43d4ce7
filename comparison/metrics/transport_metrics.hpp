#pragma once

#include "comparison/metrics/measurement.hpp"

namespace moa {

/// For a box with open faces or a profile, whose window starts at `metrics.late_from_s`.
void add_transport(const Case& setup, const History& history, Measurement& metrics);

/// The mean over seeds. A number that any of them lacks is left out.
Transport mean_transport(const std::vector<Transport>& seeds);

/// None if the state is steady, or not known to be otherwise.
std::optional<Flag> unsteady_flag(const Transport& transport);

}  // namespace moa
