#pragma once

#include <algorithm>

namespace moa {

/// Of two slopes with one sign the gentler, and otherwise zero.
constexpr double minmod(double a, double b) {
  return std::max(std::min(a, b), std::min(std::max(a, b), 0.0));
}

}  // namespace moa
