// `moa closures`: the PIC once for each case, and each closure scored against it.
#pragma once

#include "studies/batch/run_control.hpp"
#include "studies/closures/closure_scores.hpp"

namespace moa {

struct ClosureStudy {
  std::vector<Case> cases;  // complete
  std::vector<std::string> closures;
  int seeds = 1;
  std::filesystem::path directory;  // empty for a new one under results/
  bool overwrite = false;
  bool with_runs = true;  // without them, closures get the other two scores and no rank
  /// An earlier study, whose runs stand in for those that would be the same. May be empty.
  std::filesystem::path reuse;
};

/// A complete case in the high-order scheme if it was read with that, and otherwise in the
/// invariant one. Those of its `settings` that change the scheme's knobs still hold. Throws
/// InputError.
Case case_to_score(Case setup, const std::vector<std::string>& settings);

/// The same for a file, or a shipped case. Collective.
Case read_case_to_score(const std::string& file, const std::vector<std::string>& settings,
                        const Communicator& ranks, const RunControl& control);

/// The closures in a list with commas, or all that are known if it is empty. Throws InputError.
std::vector<std::string> closures_to_score(const std::string& only);

/// Checks and runs the study, and writes and returns the scores of each case. After a stop, the
/// cases that are not finished are missing. Collective.
std::vector<CaseScores> run_closure_study(ClosureStudy& study, const Communicator& ranks,
                                          const RunControl& control);

}  // namespace moa
