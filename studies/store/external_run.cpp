#include "studies/store/external_run.hpp"

#include "core/base/errors.hpp"
#include "io/files/files.hpp"
#include "simulation/output/method_files.hpp"

namespace moa {

Result external_result(const ExternalRun& run, const std::filesystem::path& place) {
  MethodResult found{measure_external(run.setup, run.series)};
  found.warnings.insert(found.warnings.begin(), run.warnings.begin(), run.warnings.end());
  found.null_reasons[Metric::k_max] = "domain means hold no spectrum";
  found.set(Metric::steps, static_cast<double>(run.steps));
  found.time_s = run.series.at(run.series.rows() - 1, "t_s");
  Result result = empty_result(run.setup);
  result.directory = place.string();
  result.methods[run.method] = found;
  return result;
}

Result store_external_run(const ExternalRun& run, const std::filesystem::path& directory,
                          bool overwrite) {
  Result result = external_result(run, directory);
  const DirectoryLock lock =
      start_run_directory({run.setup, {run.method}, 1, directory}, overwrite, Communicator());
  const MethodFiles files(directory, run.method);
  write_text_file(files.series, run.series.csv());
  store_method(files.result, {run.setup, result.methods[run.method], run.warnings});
  store_result(directory, result);
  return result;
}

bool is_external(const RunRequest& request) { return request.methods.front() == emu_method_name; }

Result analyze_external(const RunRequest& request) {
  const MethodFiles files(request.directory, request.methods.front());
  const Series series = Series::from_csv(read_text_file(files.series), files.series.string());
  if (series.rows() < 2) {
    throw InputError(files.series.string() + ": the file is damaged: it lacks its samples");
  }
  const std::optional<StoredMethod> stored = read_method(files.result);
  if (!stored || !stored->source_warnings) {
    throw InputError(
        files.result.string() +
        ": the file is damaged or missing. `moa analyze` of Emu's output writes it again");
  }
  const auto steps = static_cast<std::int64_t>(stored->result[Metric::steps].value());
  return external_result(
      {request.methods.front(), request.setup, series, steps, *stored->source_warnings},
      request.directory);
}

}  // namespace moa
