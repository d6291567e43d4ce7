#include <memory>
#include <nlohmann/json.hpp>

#include "cli/console.hpp"
#include "core/base/errors.hpp"
#include "studies/convergence/convergence.hpp"

namespace moa::cli {
namespace {

struct ConvergeOptions : CommonOptions {
  bool resume = false;
};

ExitCode converge(const ConvergeOptions& options, const Communicator& ranks) {
  if (options.resume && (options.out.empty() || options.overwrite)) {
    throw InputError("--resume needs the --out DIR of a study, and no --overwrite");
  }
  Console console(options);
  const StudyVerdict verdict = run_study(options.order(), options.resume, ranks, console);
  console.print(ranks, to_json(verdict), format_study(verdict));
  return verdict.finished
             ? ExitCode::done
             : console.stopped(
                   ranks, " with a checkpoint. To go on, repeat the command with --resume --out " +
                              verdict.directory);
}

Command converge_command() {
  const auto options = std::make_shared<ConvergeOptions>();
  std::vector<Argument> arguments =
      options->arguments({"CASE", "--set", "--json", "--quiet", "--out", "--overwrite", "--seeds",
                          "--max-wall", "--method", "--reference"});
  arguments.push_back({"--resume", &options->resume, "Go on with the stopped study in --out DIR"});
  return {"converge", "Vary the box, cells, directions and step, and say whether the metrics hold",
          arguments, [options](const Communicator& ranks) { return converge(*options, ranks); },
          Tasks::share_the_work};
}

const Registration converge_registration(&converge_command);

}  // namespace
}  // namespace moa::cli
