#pragma once

#include <string>

#include "theory/wavevectors.hpp"

namespace moa {

/// From the texts of --k and --along, each empty if it is not given. Throws InputError.
theory::Wavevectors wavevectors_named(const std::string& k, const std::string& along);

}  // namespace moa
