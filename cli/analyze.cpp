#include <iostream>
#include <nlohmann/json.hpp>

#include "command.hpp"
#include "comparison/result.hpp"
#include "core/case_io.hpp"
#include "core/errors.hpp"
#include "core/files.hpp"

namespace moa::cli {
namespace {

struct AnalyzeOptions : CommonOptions {
  std::vector<std::string> paths;
};

/// An archive may be read-only, and the result is printed either way.
void keep_analysis(const std::filesystem::path& directory, const Json& result) {
  try {
    write_text_file(numbered_json(directory, "analysis"), pretty(result));
  } catch (const RunError& error) {
    std::cerr << "moa: the analysis is not stored: " << error.what() << '\n';
  }
}

ExitCode analyze(const AnalyzeOptions& options, const Communicator& ranks) {
  Json results = Json::array();
  std::string text;
  ranks.on_root([&] {
    for (const std::string& path : options.paths) {
      results.push_back(analyze_directory(path, options.settings));
    }
    for (std::size_t i = 0; i < results.size(); ++i) {
      keep_analysis(options.paths[i], results[i]);
      text += (i == 0 ? "" : "\n") + format_result(results[i]);
    }
  });
  options.print(ranks, results.size() == 1 ? results[0] : results, text);
  return ExitCode::done;
}

Command analyze_command() {
  const auto options = std::make_shared<AnalyzeOptions>();
  std::vector<Argument> arguments = options->arguments({"--set", "--json", "--quiet"});
  arguments.push_back({"PATH", &options->paths, "Directories of runs", "", true});
  return {"analyze",
          "Compute the metrics again from stored output. --set metrics.KEY=... changes a window",
          arguments, [options](const Communicator& ranks) { return analyze(*options, ranks); }};
}

const Registration analyze_registration(&analyze_command);

}  // namespace
}  // namespace moa::cli
