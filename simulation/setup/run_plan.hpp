// What is decided and checked before any work is done.
#pragma once

#include "core/compute/free_memory.hpp"
#include "methods/registry.hpp"

namespace moa {

inline constexpr double most_samples = 1e6;

/// The next end of a run that goes on.
inline double doubled_end_s(double end_s, double latest_end_s) {
  return std::min(2 * end_s, latest_end_s);
}

/// Fills in what a case leaves to Moa, so that it decides every detail of a run. Throws InputError.
/// If one of the `methods` is sure to refuse the case for its steps, that is said before theory's
/// search, which is slow for just those cases.
Case complete_case(Case setup, const std::vector<std::string>& methods = {});

struct RunPlan {
  SolverNeeds needs;  // its warnings include those about the grid
  double samples = 0;
  double steps = 0;
  double peak_bytes_per_rank = 0;
  double wall_s = 0;  // a rough figure
};

/// For a complete case and a method that takes steps. Throws InputError for one that the method
/// cannot run on so many ranks.
RunPlan plan_run(const Case& setup, const Method& method, int ranks);

/// Adds a warning if the cells are too wide for the case's unstable modes.
SolverNeeds with_grid_warning(const Case& setup, SolverNeeds needs);

/// Throws InputError if the run needs more steps than `time.max_steps`, or more memory than a rank
/// has.
void refuse_if_too_large(const Case& setup, const Method& method, const RunPlan& plan,
                         double bytes_per_rank);

/// A solver's own theory, with a warning if its grid is too coarse for the unstable band. None if
/// the method has no theory.
std::optional<Expectation> expectation_of(const Method& method, const CaseTheory& theory);

/// What theory foresees will spoil one method's run of a complete case.
std::vector<std::string> theory_warnings(const Case& setup, const Method& method);

}  // namespace moa
