// What the results of the first release lack, but the samples in their directories still hold.
#pragma once

#include "studies/store/result_files.hpp"

namespace moa {

/// For one seed: the initial amplitude, and whether the survival has settled.
void add_later_metrics(const Case& setup, const std::filesystem::path& directory,
                       const std::string& method, MethodResult& found);

/// The same for a whole result, with the flags that theory raises. Its numbers stay as they are.
void add_later_metrics(const std::filesystem::path& directory, Result& result);

/// For a copy of the result of a run of one method, such as a closure study keeps.
void add_later_flags(const std::filesystem::path& directory, MethodResult& copy);

}  // namespace moa
