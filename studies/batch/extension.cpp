#include "studies/batch/extension.hpp"

#include "comparison/metrics/settling.hpp"
#include "methods/registry.hpp"
#include "simulation/output/method_files.hpp"
#include "simulation/setup/run_plan.hpp"

namespace moa {
namespace {

/// A longer run would not make an artefact physical.
bool needs_more_time(const Case& setup, const MethodResult& found) {
  const bool wanders =
      make_grid(setup).dimensions() == 1 && is_average_short(found, setup.time.end_s.value());
  const bool saturates_late = found.status == Status::saturated &&
                              found[Metric::saturation_amplitude] &&
                              !found[Metric::asymptotic_survival];
  return !found.has_flag(FlagKind::spurious_mode) &&
         (found.status == Status::growing || saturates_late || wanders ||
          found.has_flag(FlagKind::not_settled));
}

bool is_within_limits(const RunRequest& request, double end_s) {
  Case longer = request.setup;
  longer.time.end_s = end_s;
  return std::ranges::all_of(solvers_among(request.methods), [&](const std::string& name) {
    const RunPlan plan = plan_run(longer, method_named(name), 1);
    return plan.steps <= longer.time.max_steps && plan.samples <= most_samples;
  });
}

}  // namespace

std::optional<double> later_end_s(const RunRequest& request, const Result& result) {
  const TimeOptions& time = request.setup.time;
  const double end_s = doubled_end_s(time.end_s.value(), time.latest_end_s.value_or(0));
  const bool goes_on = end_s > *time.end_s &&
                       std::ranges::any_of(result.methods,
                                           [&](const auto& entry) {
                                             return needs_more_time(request.setup, entry.second);
                                           }) &&
                       is_within_limits(request, end_s);
  return goes_on ? std::optional(end_s) : std::nullopt;
}

void store_final_end(const RunRequest& request) {
  for (int member = 0; member < request.seeds && !request.setup.output.final_checkpoint; ++member) {
    for (const std::string& method : request.methods) {
      const MethodFiles files(request.member_directory(member), method);
      std::filesystem::remove(files.checkpoint);
      std::filesystem::remove(files.previous_checkpoint);
    }
  }
  store_cases(request);
}

}  // namespace moa
