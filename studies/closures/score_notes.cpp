#include "studies/closures/score_notes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <functional>

namespace moa {
namespace {

/// One note for each closure and remark, with the cases that it holds for.
std::vector<std::string> notes_by_closure(
    const std::vector<CaseScores>& cases,
    const std::function<std::string(const CaseScores&, const ScoredRun&)>& remark_on) {
  ByName<std::vector<std::string>> cases_of;
  for (const CaseScores& scores : cases) {
    for (const auto& [name, run] : scores.closures) {
      if (const std::string remark = remark_on(scores, run); !remark.empty()) {
        cases_of[fmt::format("{}: {}", name, remark)].push_back(scores.name);
      }
    }
  }
  std::vector<std::string> notes;
  for (const auto& [remark, names] : cases_of) {
    notes.push_back(cases.size() > 1 && names.size() == cases.size()
                        ? fmt::format("All cases, {}.", remark)
                        : fmt::format("{}, {}.", fmt::join(names, " and "), remark));
  }
  return notes;
}

}  // namespace

std::vector<std::string> notes_on_set_ups(const std::vector<CaseScores>& cases) {
  return notes_by_closure(
      cases, [](const CaseScores& /*scores*/, const ScoredRun& run) -> std::string {
        if (!run.conditions || !run.reason.empty()) {
          return "";
        }
        if (run.conditions->made_linear) {
          return "it needs linear advection, and so ran in the high_order scheme with linear7";
        }
        return run.conditions->lost_carrier
                   ? "it cannot have a carrier wave, and so ran on more cells"
                   : "";
      });
}

std::vector<std::string> notes_on_shapes(const std::vector<CaseScores>& cases) {
  std::vector<std::string> notes;
  for (const CaseScores& scores : cases) {
    std::vector<std::string> names;
    std::string mismatch;
    for (const auto& [name, run] : scores.closures) {
      if (run.conditions && !run.conditions->shape_mismatch.empty()) {
        names.push_back(name);
        mismatch = run.conditions->shape_mismatch;
      }
    }
    if (!names.empty()) {
      notes.push_back(
          fmt::format("{}: {}, which {} assume{}. N and F do not show that, and a part of each "
                      "error comes from it.",
                      scores.name, mismatch, fmt::join(names, ", "), names.size() == 1 ? "s" : ""));
    }
  }
  return notes;
}

std::vector<std::string> notes_on_reference(const std::vector<CaseScores>& cases) {
  std::vector<std::string> notes;
  for (const CaseScores& scores : cases) {
    if (scores.pic.status == Status::growing) {
      notes.push_back(scores.name +
                      ", PIC: the run ends before saturation, so only growth counts.");
    }
    for (const std::string& warning : scores.pic.warnings) {
      notes.push_back(fmt::format("{}, PIC: {}", scores.name, warning));
    }
  }
  return notes;
}

std::vector<std::string> notes_on_missing_scores(const std::vector<CaseScores>& cases) {
  return notes_by_closure(cases, [](const CaseScores& scores, const ScoredRun& run) -> std::string {
    if (run.status == Status::refused) {
      return scores.lacks_runs() ? run.reason : "";  // otherwise the table of runs says it
    }
    const bool is_missing = scores.pic.fit_window_s && !run[Metric::pressure_error];
    return is_missing ? run.null_reasons[Metric::pressure_error] : "";
  });
}

std::vector<std::string> notes_on_branches(const std::vector<CaseScores>& cases) {
  return notes_by_closure(cases, [](const CaseScores& /*scores*/, const ScoredRun& run) {
    return run.theory && !run.theory->why_no_error.empty()
               ? "no error, since " + run.theory->why_no_error
               : "";
  });
}

}  // namespace moa
