#pragma once

#include "comparison/table.hpp"
#include "core/json.hpp"

namespace moa {

/// The list of closures.json as a ranking over all cases, and then each case's scores. CSV has one
/// row for each case and closure, with the closure's place in the ranking.
std::string format_closure_scores(const Json& entries, TableFormat format);

}  // namespace moa
