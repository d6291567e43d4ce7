// The rules for a box with open faces or a profile. Both throw InputError.
#pragma once

#include "core/case/case.hpp"

namespace moa {

/// Its size is part of its physics, so it cannot be left to theory.
void require_own_box(const Case& setup);

void check_faces_and_profile(const Case& setup);

}  // namespace moa
