// Runs that go on until they settle.
#pragma once

#include "studies/store/result_files.hpp"

namespace moa {

/// The end of the request's next round: twice the present one, but at most `time.latest_end_s`.
/// None if every method has settled, or if the run may not be longer.
std::optional<double> later_end_s(const RunRequest& request, const Result& result);

/// For a request that has lost its `time.latest_end_s`: stores its cases, and removes the
/// checkpoints that were kept only to go on from.
void store_final_end(const RunRequest& request);

}  // namespace moa
