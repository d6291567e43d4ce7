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

/// A box that theory describes only locally has no single mode to be measured against. But no local
/// mode grows much faster than its theory, unless it is a spurious one.
GrowthJudgement judge_by_local_theory(const Expectation& expected, MethodResult& measured) {
  constexpr double most_physical = 1.1;
  const double bound_per_s = most_physical * expected.mode.growth_rate_per_s;
  const bool spurious = expected.mode.unstable() && expected.why_none.empty() &&
                        expected.short_wave.growth_rate_per_s > bound_per_s &&
                        measured[Metric::growth_rate] > bound_per_s;
  if (spurious) {
    raise_on_all_seeds({FlagKind::spurious_mode, metrics_that_are(MetricRole::compared),
                        "The run grows faster than any physical mode of its local theory, and its "
                        "grid resolves a spurious one that does."},
                       measured);
  }
  return {.spurious = spurious};
}

/// Its warnings and flags go to `measured`.
MethodTheory judge_by_theory(const CaseTheory& run, bool is_local, const Method& method,
                             const Expectation& expected, MethodResult& measured) {
  std::ranges::copy(expected.warnings, std::back_inserter(measured.warnings));
  if (const std::string missing = explain_missing_rise(expected, measured);
      !missing.empty() && !is_local) {
    measured.warnings.push_back(missing);
  }
  for (const Flag& flag : expected.flags) {
    raise_on_all_seeds(flag, measured);
  }
  const auto [split, spurious] = is_local ? judge_by_local_theory(expected, measured)
                                          : judge_growth(run, method, expected, measured);
  MethodTheory judged{.mode = expected.mode, .why_none = expected.why_none, .split = split};
  // A run on the short-wave branch does not measure the physical peak, unless it was seeded there.
  if (!is_local && (!spurious || (expected.mode.unstable() &&
                                  run.linear.is_short_wave(expected.mode.k_per_cm)))) {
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

/// `setup` is uniform and periodic. If it `is_local`, it stands for one place of the run's box.
std::optional<RunTheory> compare_with_gas(const Case& setup, bool is_local,
                                          ByName<MethodResult>& methods) {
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
        judge_by_theory(*shared, is_local, method, *expected, measured);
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

}  // namespace

std::optional<RunTheory> compare_with_theory(const Case& setup, ByName<MethodResult>& methods) {
  if (!setup.is_structured_box() || theory::coupling_cm2(setup) == 0) {
    return compare_with_gas(setup, false, methods);
  }
  LocalTheory local = local_theory(setup);
  RunTheory all =
      local.fastest ? compare_with_gas(*local.fastest, true, methods).value() : RunTheory();
  all.notes.insert(all.notes.begin(), local.note);
  all.profile = std::move(local.places);
  return all;
}

}  // namespace moa
