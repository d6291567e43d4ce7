// What a sweep prints at its end.
#pragma once

#include "io/tables/table.hpp"
#include "studies/sweeps/sweep_columns.hpp"

namespace moa {

/// How many points have a crossing, a flag or no result.
std::string sweep_counts(const SweepColumns& sweep);

/// The points, unless there are too many for the format, and then the errors of the models. CSV
/// holds one table: the errors if there are any, and otherwise the points.
std::string format_sweep(const SweepColumns& sweep, TableFormat format);

}  // namespace moa
