#pragma once

#include "core/case/case.hpp"

namespace moa {

/// After the cells of a case have changed, carries a profile by cell over to them, along straight
/// lines between the old centres. Other profiles need nothing. Throws InputError if it is too
/// large.
void resample_cell_profile(Case& setup);

}  // namespace moa
