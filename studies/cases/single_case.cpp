#include "studies/cases/single_case.hpp"

#include "io/cases/case_io.hpp"
#include "io/files/files.hpp"
#include "simulation/setup/run_plan.hpp"
#include "studies/batch/runs.hpp"
#include "studies/store/emu_run.hpp"
#include "studies/store/result_json.hpp"
#include "studies/store/stored_runs.hpp"

namespace moa {
namespace {

Result analyze_path(const std::string& path, const std::string& emu_inputs,
                    const CaseOrder& order) {
  const std::optional<std::filesystem::path> emu_output = emu_output_at(path);
  if (!emu_output) {
    return analyze_directory(path, order.settings);
  }
  const ExternalRun run = read_emu_run(*emu_output, emu_inputs, order.settings);
  return order.directory.empty() ? external_result(run, path)
                                 : store_external_run(run, order.directory, order.overwrite);
}

/// An archive may be read-only, and the result is of use either way.
void keep_analysis(const std::filesystem::path& directory, const Result& result,
                   const RunControl& control) {
  try {
    write_text_file(numbered_json(directory, "analysis"), pretty(json_of(result)));
  } catch (const RunError& error) {
    control.notify(std::string("the analysis is not stored: ") + error.what());
  }
}

}  // namespace

Result run_case(const CaseOrder& order, const Communicator& ranks, const RunControl& control) {
  RunRequest request = read_request(order, ranks, control);
  const BatchPlan plan = plan_batch({request}, ranks);
  if (const std::string notice = unused_plugin_notice(request.setup);
      !notice.empty() && ranks.is_root()) {
    control.notify(notice);
  }
  control.on_checked();
  if (request.directory.empty()) {
    request.directory = new_results_directory(request.setup.name, ranks);
  }
  const DirectoryLock lock = start_run_directory(request, order.overwrite, ranks);
  return run_requests({request}, plan, ranks, control).front();
}

Result resume_case(const CaseOrder& order, const Communicator& ranks, const RunControl& control) {
  RunRequest request = load_request(order.directory, order.settings);
  if (is_external(request)) {
    throw InputError(
        order.directory.string() +
        ": this is Emu's run, which Moa cannot continue. `moa compare` runs its case.json");
  }
  request.setup = complete_case(request.setup);
  const DirectoryLock lock(request.directory, ranks);
  const Case stored = load_request(order.directory).setup;
  check_same_run(stored, request.setup);
  // An end that the user gives is final, unless they also give a new limit.
  TimeOptions& time = request.setup.time;
  if (time.end_s != stored.time.end_s && time.latest_end_s == stored.time.latest_end_s) {
    time.latest_end_s.reset();
  }
  const BatchPlan plan = plan_batch({request}, ranks);
  control.on_checked();
  ranks.barrier();  // every rank has read the stored case
  ranks.on_root([&] { store_cases(request); });
  return run_requests({request}, plan, ranks, control).front();
}

std::vector<Result> analyze_paths(const std::vector<std::string>& paths,
                                  const std::string& emu_inputs, const CaseOrder& order,
                                  const RunControl& control) {
  if ((!order.directory.empty() || !emu_inputs.empty()) &&
      (paths.size() > 1 || !emu_output_at(paths.front()))) {
    throw InputError("the command line: --out and --inputs need a single PATH, of Emu's output");
  }
  std::vector<Result> results;
  results.reserve(paths.size());
  for (const std::string& path : paths) {
    results.push_back(analyze_path(path, emu_inputs, order));
  }
  for (std::size_t i = 0; i < results.size(); ++i) {
    if (!emu_output_at(paths[i])) {
      keep_analysis(paths[i], results[i], control);
    }
  }
  return results;
}

}  // namespace moa
