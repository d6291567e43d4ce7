#pragma once

#include "studies/closures/closure_scores.hpp"

namespace moa {

/// For the case as the closure ran it.
ScoreConditions conditions_of(const Case& setup, const ScoredRun& run,
                              const theory::Mode& multi_angle);

}  // namespace moa
