// What a profile may do against its author's will.
#pragma once

#include <string>
#include <vector>

#include "core/case/case.hpp"

namespace moa {

/// About each setting of a key that the profile replaces, which a sweep over it would hide.
std::vector<std::string> outvoted_settings(const Case& setup,
                                           const std::vector<std::string>& settings);

/// About the first column that changes too fast for the cells.
std::vector<std::string> thin_profile_warnings(const Case& setup);

}  // namespace moa
