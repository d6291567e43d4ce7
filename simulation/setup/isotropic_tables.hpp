#pragma once

#include <string>

#include "core/case/case.hpp"

namespace moa {

/// Collisions empty the directions of a table and refill those of the PIC's set, so an isotropic
/// table would not stay in equilibrium. If the case has collisions and leaves its cells open, this
/// makes each such species smooth. Returns a sentence if there was one.
std::string smooth_isotropic_tables(Case& setup);

}  // namespace moa
