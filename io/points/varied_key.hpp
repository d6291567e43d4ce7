#pragma once

#include "io/points/points.hpp"

namespace moa {

/// Reads the value of --vary: KEY=A,B,C for a list, KEY=A:B:N for N values from A to B, or
/// KEY=A:B:N:log for values that are spaced in the logarithm. Throws InputError.
VariedKey parse_varied_key(const std::string& argument);

}  // namespace moa
