// The case that each closure of a study runs.
#pragma once

#include <string>

#include "core/case/case.hpp"

namespace moa {

/// The study's case with this closure, and with what the closure needs to run it: the high-order
/// scheme if it needs linear advection, and more cells in place of a carrier that it cannot have.
Case case_for_closure(Case setup, const std::string& closure);

}  // namespace moa
