// Starting Moa's Python package from the executable.
#pragma once

#include <string>
#include <vector>

namespace moa::cli {

/// Runs `python -m MODULE ARGUMENTS` and returns its exit code. Throws RunError if no Python has
/// what the package needs. docs/python.md says where both are sought.
int run_python_module(const std::string& module, const std::vector<std::string>& arguments);

}  // namespace moa::cli
