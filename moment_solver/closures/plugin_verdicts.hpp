// What a plug-in's checks mean for its user.
#pragma once

#include "moment_solver/closures/closure.hpp"

namespace moa::moment {

/// Such as `the closure "mine" of the plug-in mine.so`.
std::string plugin_title(const std::string& name, const Plugin& plugin);

/// A sentence if the closure is a plug-in that failed a required check with this many flavors.
std::string why_refused(const Closure& closure, int flavors);

/// A sentence for each check that a plug-in failed.
std::vector<std::string> plugin_warnings(const Closure& closure);

}  // namespace moa::moment
