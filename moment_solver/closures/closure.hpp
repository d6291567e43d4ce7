#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "moment_solver/closures/prepared_closure.hpp"

namespace moa::moment {

/// One property of a plug-in, tried on fixed states.
struct ClosureCheck {
  std::string name;
  int flavors = 2;
  double error = 0;  // the largest, over Tr N
  bool passed = true;
  bool required = false;  // whether a closure that fails it is refused
  std::string failure{};  // what the plug-in said, if it gave no pressure
};

struct Plugin {
  std::string file;
  std::uint32_t crc32 = 0;
  int interface_version = 0;
  bool is_python = false;
  std::vector<ClosureCheck> checks{};
};

/// A closure that is chosen at run time.
struct Closure {
  std::string name;

  /// Throws ClosureFailure if a plug-in does not take the state.
  std::function<std::unique_ptr<PreparedClosure>(const ReferenceState&)> prepare;

  /// Throws InputError for a case whose physics the closure cannot describe. May be null.
  void (*check_case)(const Case&) = nullptr;

  bool sees_both_kinds = false;
  bool needs_linear_advection = false;
  bool assumes_maximum_entropy = false;  // of each species' initial shape
  int builtin_index = -1;                // in BuiltinClosures, and on through LoopedClosures

  /// How many cells the solver should gather for one call, if a call costs much. Otherwise 0.
  int cells_per_call = 0;

  double cost = 1;  // roughly how many times as long a run takes as with `flavor_traced`
  std::optional<Plugin> plugin{};
};

}  // namespace moa::moment
