#include "studies/inspection/case_check.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/cases/case_io.hpp"
#include "io/files/formats.hpp"
#include "io/text/text_table.hpp"
#include "io/text/units.hpp"
#include "simulation/setup/run_plan.hpp"

namespace moa {

CaseCheck check_case(const RunRequest& request, int other_ranks, const Communicator& ranks) {
  const Case& setup = request.setup;
  const double bytes_per_rank =
      other_ranks > 0 ? std::numeric_limits<double>::infinity() : memory_per_rank(ranks);
  Json methods = Json::object();
  std::vector<TextRow> rows{
      {"", "cells", "memory per rank", "steps", "longest step (s)", "set by", "rough time"}};
  std::string warnings;
  for (const std::string& name : request.methods) {
    const Method& method = method_named(name);
    if (!method.takes_steps()) {
      methods[name] = {{"steps", 0}, {"warnings", Json::array()}};
      rows.push_back({name, "-", "-", "0"});
      continue;
    }
    RunPlan plan = plan_run(setup, method, other_ranks > 0 ? other_ranks : ranks.size());
    refuse_if_too_large(setup, method, plan, bytes_per_rank);
    std::ranges::move(theory_warnings(setup, method), std::back_inserter(plan.needs.warnings));
    const StepLimit& limit = plan.needs.step_limit;
    methods[name] = {{"cells", plan.needs.grid.cells},
                     {"memory_bytes", std::llround(plan.peak_bytes_per_rank)},
                     {"steps", std::llround(plan.steps)},
                     {"longest_step_s", limit.step_s},
                     {"step_set_by", limit.reason},
                     {"estimated_wall_s", plan.wall_s},
                     {"warnings", plan.needs.warnings}};
    rows.push_back({name, fmt::format("{}", fmt::join(plan.needs.grid.cells, "×")),
                    format_bytes(plan.peak_bytes_per_rank), fmt::format("{:.0f}", plan.steps),
                    fmt::format("{:.3g}", limit.step_s), limit.reason,
                    format_duration(plan.wall_s)});
    warnings += lines_after("Warning (" + name + "): ", plan.needs.warnings);
  }
  Json resolved = case_to_json(setup);
  if (setup.profile && setup.profile->is_by_cell()) {
    resolved["profile"] = setup.profile->file;  // only a run makes the copy
  }
  return {{{"format", result_format}, {"case", resolved}, {"methods", methods}},
          pretty(resolved) + "\n" + align_columns(rows) + warnings};
}

}  // namespace moa
