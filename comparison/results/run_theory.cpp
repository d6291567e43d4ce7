#include "comparison/results/run_theory.hpp"

#include <fmt/format.h>

#include "simulation/setup/run_plan.hpp"
#include "theory/branches.hpp"

namespace moa {
namespace {

/// Empty unless theory grows, and the run did not.
std::string explain_missing_rise(const Expectation& expected, const MethodResult& measured) {
  const theory::Mode& mode = expected.mode;
  if (!expected.why_none.empty() || !mode.unstable() || measured.status != Status::stable ||
      !measured.finished) {
    return "";
  }
  return fmt::format(
      "Linear theory grows at {:.3g} /s, or by {:.2g} e-folds within the run, but no rise was "
      "measured: the run is too short or unperturbed, or its grid damps the mode.",
      mode.growth_rate_per_s, mode.growth_rate_per_s * measured.time_s.value_or(0));
}

void raise_on_all_seeds(const Flag& flag, MethodResult& measured) {
  measured.raise(flag);
  for (MethodResult& seed : measured.runs) {
    seed.raise(flag);
  }
}

/// Its warnings and flags go to `measured`.
MethodTheory judge_by_theory(const CaseTheory& run, const Method& method,
                             const Expectation& expected, MethodResult& measured) {
  std::ranges::copy(expected.warnings, std::back_inserter(measured.warnings));
  if (const std::string missing = explain_missing_rise(expected, measured); !missing.empty()) {
    measured.warnings.push_back(missing);
  }
  for (const Flag& flag : expected.flags) {
    raise_on_all_seeds(flag, measured);
  }
  const auto [split, spurious] = judge_growth(run, method, expected, measured);
  MethodTheory judged{.mode = expected.mode, .why_none = expected.why_none, .split = split};
  // A run on the short-wave branch does not measure the physical peak, unless it was seeded there.
  if (!spurious || (expected.mode.unstable() && run.linear.is_short_wave(expected.mode.k_per_cm))) {
    judged.numerical_error = difference_of(measured.values, judged.values());
  }
  if (!expected.closure.empty()) {
    judged.short_waves = {expected.closure, expected.short_wave,
                          expected.short_wave.growth_rate_per_s > expected.mode.growth_rate_per_s,
                          spurious};
  }
  return judged;
}

void add_closure_error(const CaseTheory& run, MethodTheory closed, RunTheory& all) {
  const MethodTheory multi_angle{run.leading.mode, run.why_none};
  all.closure_error.emplace();
  if (const auto paired = theory::counterpart(run.linear, multi_angle.mode, closed.mode)) {
    closed.mode = *paired;
    all.closure_error = difference_of(closed.values(), multi_angle.values());
  } else if (closed.why_none.empty()) {
    all.why_no_closure_error = theory::off_branch_reason(multi_angle.mode, closed.mode);
    all.notes.push_back(fmt::format("There is no closure error: {}.", all.why_no_closure_error));
  }
}

}  // namespace

std::optional<RunTheory> compare_with_theory(const Case& setup, ByName<MethodResult>& methods) {
  const std::optional<CaseTheory> shared = theory_of(setup);
  if (!shared) {
    return std::nullopt;
  }
  RunTheory all{.crossing = shared->linear.crossing().exists, .notes = theory::theory_notes(setup)};
  if (shared->leading.by_vacuum) {
    all.notes.emplace_back(
        "The vacuum term's seed outweighs the perturbation, so theory is that of the homogeneous "
        "mode.");
  }
  const std::string other_pair = why_another_pair_leads(*shared);
  for (auto& [name, measured] : methods) {
    const Method& method = method_named(name);
    if (method.takes_steps() && !other_pair.empty()) {
      raise_on_all_seeds({FlagKind::unresolved,
                          {Metric::growth_rate, Metric::k_max, Metric::saturation_time,
                           Metric::saturation_amplitude, Metric::decoherence_ratio},
                          fmt::format("The leading instability is not measured: {}.", other_pair)},
                         measured);
    }
    const std::optional<Expectation> expected = expectation_of(method, *shared);
    if (!expected) {
      continue;
    }
    const MethodTheory& judged = all.methods[name] =
        judge_by_theory(*shared, method, *expected, measured);
    if (!expected->why_none.empty()) {
      all.notes.push_back(
          fmt::format("The {} run has no linear theory: {}.", name, expected->why_none));
    } else if (!expected->note.empty()) {
      all.notes.push_back(expected->note);
    }
    if (judged.short_waves && methods.size() > 1) {
      add_closure_error(*shared, judged, all);
    }
  }
  return all;
}

}  // namespace moa
