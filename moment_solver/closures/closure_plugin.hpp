// Users' own closures: shared libraries built against include/moa/, and functions in Python.
#pragma once

#include "moment_solver/closures/closure_registry.hpp"

struct MoaClosure2;

namespace moa::moment {

/// Loads, checks and registers a plug-in. Throws InputError, with the file's name.
const Closure& load_plugin(const std::string& file);

/// Checks and registers a closure that Python has wrapped, and keeps alive. One that fails a
/// required check is registered too, so that a study can say why it has no score.
const Closure& add_python_closure(const MoaClosure2& exported, const std::string& file,
                                  const std::string& source);

}  // namespace moa::moment
