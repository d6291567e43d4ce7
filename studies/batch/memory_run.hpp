// A request that is run without any file.
#pragma once

#include "studies/store/result_files.hpp"

namespace moa {

/// The result that `run_requests` gives, with the same extensions. If it `keeps_solvers`, those of
/// all methods and seeds live until the end. Otherwise only one lives at a time, and an extended
/// run starts again. Throws Interrupted if the calling thread is.
Result run_in_memory(RunRequest request, bool keeps_solvers);

}  // namespace moa
