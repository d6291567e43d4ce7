// Requests as a batch: each seed of each request is a job, which runs its methods in its directory.
#pragma once

#include "studies/batch/batch.hpp"
#include "studies/store/result_files.hpp"

namespace moa {

/// Checks every run. One run is cut up over all ranks. Several are shared out whole: over as many
/// teams as memory allows, or over as many threads as half of the free memory does. Throws
/// InputError. Collective, and it touches no file.
BatchPlan plan_batch(const std::vector<RunRequest>& requests, const Communicator& ranks);

/// Runs what is not yet finished in the requests' directories, which the caller has locked, and
/// writes and returns the result of each. One with a `time.latest_end_s` goes on until it settles,
/// with all its methods and seeds. `observer` sees every run, on all of its ranks. Collective.
std::vector<Result> run_requests(std::vector<RunRequest> requests, const BatchPlan& plan,
                                 const Communicator& ranks, const RunControl& control,
                                 Observer* observer = nullptr);

}  // namespace moa
