// The notes below the tables of `moa closures`.
#pragma once

#include "studies/closures/closure_scores.hpp"

namespace moa {

/// Which closures ran in another scheme or on other cells than the case's own.
std::vector<std::string> notes_on_set_ups(const std::vector<CaseScores>& cases);

/// Which closures assume other shapes than a case has.
std::vector<std::string> notes_on_shapes(const std::vector<CaseScores>& cases);

/// The PIC's warnings. A score means little if the run that it is measured against is in doubt.
std::vector<std::string> notes_on_reference(const std::vector<CaseScores>& cases);

/// Why a closure lacks a score, beside the reason for which it has no run.
std::vector<std::string> notes_on_missing_scores(const std::vector<CaseScores>& cases);

/// Why a closure's theory has no error.
std::vector<std::string> notes_on_branches(const std::vector<CaseScores>& cases);

}  // namespace moa
