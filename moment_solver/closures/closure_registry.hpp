#pragma once

#include <list>

#include "moment_solver/closures/closure.hpp"

namespace moa::moment {

/// The built-in closures, and then the plug-ins that have been loaded.
const std::list<Closure>& known_closures();

/// Throws InputError if the name is taken. One closure from Python may replace another, which then
/// stays valid for those who hold it.
const Closure& register_closure(Closure closure);

/// Throws InputError with the known names. `where` and `key` say who asked for it.
const Closure& closure_named(std::string_view name, std::string_view where, std::string_view key);

/// The closure that `moment.closure` names. Throws InputError if there is none, or if it cannot
/// serve the case.
const Closure& closure_of(const Case& setup);

/// The same, ready for moments in units of the case's density scale.
std::unique_ptr<PreparedClosure> prepare_closure(const Case& setup);

}  // namespace moa::moment
