#include "studies/store/stored_runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/errors.hpp"
#include "io/cases/case_io.hpp"
#include "studies/store/later_metrics.hpp"

namespace moa {
namespace {

namespace fs = std::filesystem;

bool holds_file(const fs::path& directory, const char* name) {
  std::error_code ignored;
  return fs::is_regular_file(directory / name, ignored);
}

[[noreturn]] void throw_not_a_run(const fs::path& directory) {
  const bool holds_runs =
      std::ranges::any_of(directories_below(directory),
                          [](const fs::path& path) { return holds_file(path, "run.json"); });
  throw InputError(fmt::format(
      "{}: this is not the directory of a run: it has no run.json or result.json of Moa's{}",
      directory.string(),
      holds_runs ? fmt::format(". For the runs below it, give {}/", (directory / "*").string())
                 : ""));
}

}  // namespace

std::vector<fs::path> directories_below(const fs::path& directory) {
  std::error_code ignored;
  std::vector<fs::path> below{fs::directory_iterator(directory, ignored), fs::directory_iterator()};
  std::erase_if(below, [&](const fs::path& path) { return !fs::is_directory(path, ignored); });
  std::ranges::sort(below);
  return below;
}

bool is_final_result_of(const std::optional<Result>& result, const RunRequest& request) {
  return result && result->setup && result->finished && result->seeds == request.seeds &&
         case_to_json(*result->setup) == case_to_json(request.setup);
}

Result stored_result(const fs::path& directory, const std::vector<std::string>& metric_settings) {
  std::optional<Result> result = read_result(directory);
  const bool has_request = holds_file(directory, "run.json");
  if (!result && !has_request) {
    throw_not_a_run(directory);
  }
  // Without a final result, the samples are newer than any result.json.
  if (!metric_settings.empty() ||
      (has_request && !is_final_result_of(result, load_request(directory)))) {
    return analyze_directory(directory, metric_settings);
  }
  result->directory = directory.string();
  add_later_metrics(directory, *result);
  return std::move(*result);
}

Result stored_result_for(const Case& wanted, const fs::path& directory) {
  Result result = stored_result(directory);
  if (result.setup && result.setup->metrics != wanted.metrics) {
    const Json keys = case_to_json(wanted);
    std::vector<std::string> settings;
    for (const auto& entry : keys.at("metrics").items()) {
      settings.push_back(fmt::format("metrics.{}={}", entry.key(), entry.value().dump()));
    }
    result = analyze_directory(directory, settings);
  }
  result.published = wanted.published;
  return result;
}

}  // namespace moa
