#include <memory>

#include "cli/command.hpp"
#include "cli/python.hpp"

namespace moa::cli {
namespace {

struct ReportOptions : CommonOptions {
  std::vector<std::string> paths;
  std::vector<std::string> plugins;
};

ExitCode write_report(const ReportOptions& options, const Communicator& ranks) {
  std::vector<std::string> arguments = options.plugins;
  for (std::string& file : arguments) {
    file.insert(0, "--plugin=");
  }
  for (const auto& [given, word] : {std::pair<bool, std::string>{options.json, "--json"},
                                    {options.quiet, "--quiet"},
                                    {options.overwrite, "--overwrite"},
                                    {!options.out.empty(), "--out=" + options.out},
                                    {true, "--"}}) {
    if (given) {
      arguments.push_back(word);
    }
  }
  arguments.insert(arguments.end(), options.paths.begin(), options.paths.end());
  const int code = std::stoi(
      ranks.from_root([&] { return std::to_string(run_python_module("moa.report", arguments)); }));
  return code <= static_cast<int>(ExitCode::bad_input) ? static_cast<ExitCode>(code)
                                                       : ExitCode::failed;
}

Command report_command() {
  const auto options = std::make_shared<ReportOptions>();
  std::vector<Argument> arguments =
      options->arguments({"--json", "--quiet", "--out", "--overwrite"});
  arguments.push_back(
      {"--plugin", &options->plugins, "The closure that a run used. Repeatable", "FILE"});
  arguments.push_back(
      {"DIR", &options->paths, "Directories of runs, studies, sweeps or scans", "", true});
  return {"report", "Write figures as PDF and PNG, and one HTML page", arguments,
          [options](const Communicator& ranks) { return write_report(*options, ranks); }};
}

const Registration report_registration(&report_command);

}  // namespace
}  // namespace moa::cli
