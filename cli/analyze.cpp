#include <memory>

#include "cli/console.hpp"
#include "comparison/tables/result_text.hpp"
#include "studies/cases/single_case.hpp"
#include "studies/store/result_json.hpp"

namespace moa::cli {
namespace {

struct AnalyzeOptions : CommonOptions {
  std::vector<std::string> paths;
  std::string inputs;
};

ExitCode analyze(const AnalyzeOptions& options, const Communicator& ranks) {
  Json results = Json::array();
  std::string text;
  ranks.on_root([&] {
    for (const Result& result :
         analyze_paths(options.paths, options.inputs, options.order(), Console(options))) {
      results.push_back(json_of(result));
      text += (text.empty() ? "" : "\n") + format_result(result);
    }
  });
  options.print(ranks, results.size() == 1 ? results[0] : results, text);
  return ExitCode::done;
}

Command analyze_command() {
  const auto options = std::make_shared<AnalyzeOptions>();
  std::vector<Argument> arguments =
      options->arguments({"--set", "--json", "--quiet", "--overwrite"});
  arguments.push_back(
      {"PATH", &options->paths, "Directories of runs, or Emu's reduced0D.dat or .h5", "", true});
  arguments.push_back(
      {"--out", &options->out, "Store Emu's run there, for tables and reports", "DIR"});
  arguments.push_back({"--inputs", &options->inputs,
                       "Emu's inputs. Default: the file inputs beside its output", "FILE"});
  return {"analyze",
          "Compute the metrics again from stored output. --set metrics.KEY=... changes a window",
          arguments, [options](const Communicator& ranks) { return analyze(*options, ranks); }};
}

const Registration analyze_registration(&analyze_command);

}  // namespace
}  // namespace moa::cli
