#pragma once

#include "cli/command.hpp"

namespace moa::cli {

/// `moa resume` for the directory of a sweep, which is `options.out`.
ExitCode resume_sweep_and_print(const CommonOptions& options, const Communicator& ranks);

/// `moa table` for the directory of a sweep: what it has so far. No point is run.
ExitCode print_stored_sweep(const std::string& directory, const CommonOptions& options,
                            const Communicator& ranks);

}  // namespace moa::cli
