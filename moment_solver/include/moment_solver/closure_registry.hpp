#pragma once

#include <string>
#include <vector>

#include "core/case.hpp"

namespace moa::moment {

/// A closure chosen at run time, for one cell at a time.
struct Closure {
  using Function = std::array<PackedMatrix, 6> (*)(int flavors,
                                                   const std::array<PackedMatrix, 4>& moments);

  std::string name;
  Function pressure;  // from N and F, to P at `tensor_index`
  int builtin_index;  // in BuiltinClosures
};

const std::vector<Closure>& known_closures();

/// The closure that `moment.closure` names. Throws InputError with the known names.
const Closure& closure_of(const Case& setup);

}  // namespace moa::moment
