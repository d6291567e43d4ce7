// Metrics again from what a run stored.
#include "core/base/errors.hpp"
#include "io/text/typed_words.hpp"
#include "methods/registry.hpp"
#include "simulation/output/run_files.hpp"
#include "studies/store/external_run.hpp"
#include "studies/store/stored_runs.hpp"

namespace moa {
namespace {

/// None if the method has not started.
std::optional<MethodResult> analyze_method(const Case& setup, const Method& method,
                                           const MethodFiles& files) {
  const std::optional<StoredMethod> stored = read_method(files.result);
  if (!method.takes_steps()) {
    return stored ? std::optional(evaluate(setup, method)) : std::nullopt;
  }
  RunRecord record{read_history(files), method.needs(Problem(setup), 1)};
  const Series& series = record.history.series;
  if (series.rows() == 0) {
    return std::nullopt;
  }
  const double time_s = series.at(series.rows() - 1, "t_s");
  record.finished = is_end_time(setup, time_s);
  // After a kill, the stored result and the profile may be those of an earlier stop or end.
  if (stored && stored->result.time_s == time_s) {
    record.steps = stored->result[Metric::steps].value_or(0);
    record.stepping_s = stored->result[Metric::stepping_time].value_or(0);
    if (stored->result.finished) {
      record.history.profile = read_series(files.profile);
      record.history.late_profile = read_series(files.late_profile);
    }
  }
  return result_of_run(setup, record);
}

}  // namespace

Result analyze_directory(const std::filesystem::path& directory,
                         const std::vector<std::string>& settings) {
  for (const std::string& setting : settings) {
    if (!folded(setting).starts_with("metrics")) {
      throw InputError(directory.string(), "--set", "\"" + setting + "\"",
                       "analyze runs nothing, so only the keys under metrics can change");
    }
  }
  const RunRequest request = load_request(directory, settings);
  if (is_external(request)) {
    return analyze_external(request);
  }
  std::vector<ByName<MethodResult>> seeds(request.seeds);
  for (int member = 0; member < request.seeds; ++member) {
    for (const std::string& name : request.methods) {
      const MethodFiles files(request.member_directory(member), name);
      if (auto found = analyze_method(request.member_case(member), method_named(name), files)) {
        seeds[member][name] = std::move(*found);
      }
    }
  }
  if (seeds.front().empty()) {
    throw InputError(directory.string() + ": the run has no samples yet. `moa resume` starts it");
  }
  return result_of_request(request, seeds);
}

}  // namespace moa
