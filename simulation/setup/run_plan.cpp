#include "simulation/setup/run_plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <omp.h>

#include "core/base/errors.hpp"
#include "core/problem/local_case.hpp"
#include "io/text/typed_words.hpp"
#include "io/text/units.hpp"
#include "moment_solver/closures/closure_registry.hpp"
#include "simulation/sampling/fourier_transform.hpp"
#include "simulation/sampling/layers.hpp"
#include "simulation/sampling/time_slack.hpp"
#include "simulation/setup/automatic_setup.hpp"
#include "simulation/setup/band_warning.hpp"
#include "simulation/setup/coupling_advice.hpp"
#include "simulation/setup/orientation.hpp"
#include "theory/crossing.hpp"
#include "theory/local_theory.hpp"
#include "theory/populations.hpp"

namespace moa {
namespace {

/// What the run loop holds beside the solver: moments for output, the transform and the history.
double loop_bytes(const Case& setup, const Method& method, const Grid& grid, int ranks,
                  double samples) {
  constexpr double program_bytes = 24e6;
  const Index3 block = largest_block(grid, ranks);
  const double cells = static_cast<double>(block[0]) * block[1] * block[2];
  const int written = setup.output.pressure ? 10 : 4;
  const int copies = setup.group_count() > 1 ? 2 : 1;
  const int sampled = method.has_directions && !setup.is_structured_box() ? 1 : 4;
  const double fields = copies * kind_count * (setup.output.fields ? written : sampled) *
                        setup.flavors * setup.flavors * 8.0;
  const auto shells = static_cast<double>(shell_count(grid));
  const double modes =
      std::min<double>(most_recorded_modes, static_cast<double>(grid.cell_count()));
  const double columns = 2.0 * setup.flavors * setup.flavors * (setup.group_count() + 1);
  const double late =
      setup.metrics.asymptote_fraction *
      (48 * setup.flavors + (method.has_directions ? 4 * setup.pic.directions : 0) +
       (setup.is_structured_box() ? 32.0 * setup.flavors * grid.cells[axis_of_profile(grid)] : 0));
  return program_bytes + cells * (fields + 28) +
         samples * (8 * (shells + columns) + 4 * modes + late);
}

/// How far in k the unstable modes reach.
double unstable_reach_per_cm(const Case& setup) {
  double reach = 0;
  for (int pair = 0; pair < pair_count(setup.flavors); ++pair) {
    const double strength =
        theory::find_crossing(theory::lepton_distribution(setup, pair)).strength_per_cm();
    reach = std::max(
        reach, 2 * theory::scales_of(theory::populations(setup, pair), strength).typical_per_cm);
  }
  return reach;
}

std::string advice_on_scheme(const Case& setup, const SolverNeeds& needs, const Method& method) {
  const bool helps = !needs.frame.holds_matter && Problem(setup).is_homogeneous() &&
                     needs.step_limit.reason == "the matter term";
  return helps ? fmt::format(". With {}.scheme \"high_order\", matter does not limit the step",
                             method.name)
               : "";
}

}  // namespace

Case complete_case(Case setup, const std::vector<std::string>& methods) {
  for (const moment::Closure& closure : moment::known_closures()) {
    if (folded(closure.name) == folded(setup.moment.closure)) {
      setup.moment.closure = closure.name;
    }
  }
  refuse_hopeless_coupling(setup, methods);
  setup = set_up_from_theory(std::move(setup));
  make_grid(setup);
  if (!setup.time.end_s) {
    throw InputError(setup.file, "time.end_s", "missing", "it must be a time above 0");
  }
  const double end_s = *setup.time.end_s;
  const double every_s = setup.time.sample_every_s.value_or(end_s / default_samples);
  if (end_s / every_s > most_samples) {
    throw InputError(setup.file, "time.sample_every_s", fmt::to_string(every_s),
                     fmt::format("a run has at most {:g} samples, so it must be at least {:g}",
                                 most_samples, end_s / most_samples));
  }
  setup.time.sample_every_s = every_s;
  setup.metrics.decoherence_delay_s =
      setup.metrics.decoherence_delay_s.value_or(usual_decoherence_delay_s);
  return setup;
}

SolverNeeds with_grid_warning(const Case& setup, SolverNeeds needs) {
  const Grid& grid = needs.grid;
  if (needs.follows_band()) {
    return needs;  // theory's warnings judge such a grid
  }
  // The shortest unstable modes need four cells a wave.
  double reach_per_cm = 0;
  for (const Case& local : telling_cases(setup)) {
    reach_per_cm = std::max(reach_per_cm, unstable_reach_per_cm(local));
  }
  const double length_scale_cm = 1 / reach_per_cm;
  double widest_cm = 0;
  for (int axis = 0; axis < 3; ++axis) {
    widest_cm = std::max(widest_cm, grid.active(axis) ? grid.spacing_cm(axis) : 0);
  }
  if (widest_cm > 1.5 * length_scale_cm) {
    needs.warnings.push_back(fmt::format(
        "The grid is too coarse: cells of {:.3g} cm do not resolve the self-interaction's length "
        "scale of {:.3g} cm, so the fastest modes may be missing or damped.",
        widest_cm, length_scale_cm));
  }
  return needs;
}

RunPlan plan_run(const Case& setup, const Method& method, int ranks) {
  RunPlan plan{.needs = with_grid_warning(setup, method.needs(Problem(setup), ranks))};
  const Grid& grid = plan.needs.grid;
  const double end_s = setup.time.end_s.value();
  const double every_s = setup.time.sample_every_s.value();
  const double whole_intervals = std::floor(end_s / every_s + time_slack);
  const double rest_s = end_s - whole_intervals * every_s;
  const bool has_rest = rest_s > time_slack * every_s;
  plan.samples = whole_intervals + (has_rest ? 2 : 1);
  plan.steps = whole_intervals * plan.needs.step_limit.steps_for(every_s) +
               (has_rest ? plan.needs.step_limit.steps_for(rest_s) : 0);
  plan.peak_bytes_per_rank =
      plan.needs.bytes_per_rank + loop_bytes(setup, method, grid, ranks, plan.samples);
  plan.wall_s = plan.steps * plan.needs.core_seconds_per_step / omp_get_max_threads();
  return plan;
}

void refuse_if_too_large(const Case& setup, const Method& method, const RunPlan& plan,
                         double bytes_per_rank) {
  if (plan.peak_bytes_per_rank > bytes_per_rank) {
    throw InputError(
        setup.file, "domain.cells", fmt::format("{}", fmt::join(plan.needs.grid.cells, "×")),
        fmt::format("the {} solver then needs {} of memory for each rank, and {} is free. Use "
                    "fewer cells or more nodes{}",
                    method.name, format_bytes(plan.peak_bytes_per_rank),
                    format_bytes(bytes_per_rank), method.memory_advice));
  }
  if (plan.steps > setup.time.max_steps) {
    advise_weaker_self_interaction(setup, method, plan);
    throw InputError(
        setup.file, "time.end_s", fmt::to_string(setup.time.end_s.value()),
        fmt::format("the {} solver would need {:.3g} steps (about {}), because {} limits a step to "
                    "{:.3g} s. Shorten the run, or raise time.max_steps from {:g}{}",
                    method.name, plan.steps, format_duration(plan.wall_s),
                    plan.needs.step_limit.reason, plan.needs.step_limit.step_s,
                    setup.time.max_steps, advice_on_scheme(setup, plan.needs, method)));
  }
}

std::optional<Expectation> expectation_of(const Method& method, const CaseTheory& theory) {
  if (method.expect == nullptr || !method.takes_steps()) {
    return std::nullopt;
  }
  Expectation expected = method.expect(theory);
  if (const SolverNeeds needs = method.needs(Problem(*theory.setup), 1); needs.follows_band()) {
    if (const std::string coarse = band_warning(*theory.setup, needs, theory.linear);
        !coarse.empty()) {
      expected.flags.push_back(
          {FlagKind::unresolved, metrics_that_are(MetricRole::compared), coarse});
    }
  }
  if (method.has_directions && is_hidden_in_line(*theory.setup, theory.pair, theory.leading.mode)) {
    expected.flags.push_back(
        {FlagKind::unresolved,
         {Metric::growth_rate, Metric::k_max, Metric::saturation_time, Metric::saturation_amplitude,
          Metric::decoherence_ratio},
         "The fastest mode has its coherence in the flux alone, where the metrics do not see it. "
         "Set perturbation.in_flux."});
  }
  if (const std::string note = note_on_line(*theory.setup); !note.empty()) {
    expected.warnings.push_back(fmt::format(
        "The growth rate and k_max are those of this box alone: {}. With domain.dimensions 2 the "
        "box holds both.",
        note));
  }
  if (const std::string blind = line_warning(theory); !blind.empty()) {
    expected.flags.push_back(
        {FlagKind::unresolved,
         {Metric::saturation_amplitude, Metric::decoherence_ratio, Metric::asymptotic_survival},
         blind});
  }
  return expected;
}

std::vector<std::string> theory_warnings(const Case& setup, const Method& method) {
  const std::optional<Case> gas = setup.is_structured_box() ? local_theory(setup).fastest : setup;
  const std::optional<CaseTheory> theory = gas ? theory_of(*gas) : std::nullopt;
  const std::optional<Expectation> expected =
      theory ? expectation_of(method, *theory) : std::nullopt;
  if (!expected) {
    return {};
  }
  std::vector<std::string> warnings = expected->warnings;
  std::ranges::transform(expected->flags, std::back_inserter(warnings), &Flag::reason);
  return warnings;
}

}  // namespace moa
