// `moa compare`, `run` and `resume`: one case in one directory.
#include <memory>

#include "cli/console.hpp"
#include "cli/sweep.hpp"
#include "comparison/tables/result_text.hpp"
#include "studies/cases/single_case.hpp"
#include "studies/store/result_json.hpp"
#include "studies/sweeps/sweep_journal.hpp"

namespace moa::cli {
namespace {

ExitCode run_and_print(decltype(run_case)& run, const CommonOptions& options,
                       const Communicator& ranks) {
  Console console(options);
  const Result result = run(options.order(), ranks, console);
  console.print(ranks, json_of(result), format_result(result));
  return result.finished ? ExitCode::done
                         : console.stopped(ranks, " with a checkpoint. To go on: moa resume " +
                                                      result.directory);
}

std::vector<Argument> arguments_of_a_run(CommonOptions& options) {
  return options.arguments({"CASE", "--set", "--json", "--quiet", "--out", "--overwrite", "--seeds",
                            "--max-wall", "--method", "--reference"});
}

Command compare_command() {
  const auto options = std::make_shared<CommonOptions>();
  return {"compare", "Run some methods, and print their metrics side by side",
          arguments_of_a_run(*options),
          [options](const Communicator& ranks) { return run_and_print(run_case, *options, ranks); },
          Tasks::share_the_work};
}

Command run_command() {
  const auto options = std::make_shared<CommonOptions>();
  std::vector<Argument> arguments = arguments_of_a_run(*options);
  Argument& method = *std::ranges::find(arguments, "--method", &Argument::name);
  method.required = true;
  method.help.erase(method.help.find(". Default"));
  return {"run", "Run the methods that --method names", arguments,
          [options](const Communicator& ranks) {
            if (options->order().methods.empty()) {
              throw InputError("the command line", "--method", "empty", "it must name a method");
            }
            return run_and_print(run_case, *options, ranks);
          },
          Tasks::share_the_work};
}

ExitCode resume_and_print(const CommonOptions& options, const Communicator& ranks) {
  if (ranks.root_says([&] { return is_sweep_directory(options.out); })) {
    return resume_sweep_and_print(options, ranks);
  }
  if (options.table_format() != TableFormat::text) {
    throw InputError(options.out, "--format", options.format,
                     "only a sweep is resumed with one. `moa table` prints a run in any format");
  }
  return run_and_print(resume_case, options, ranks);
}

Command resume_command() {
  const auto options = std::make_shared<CommonOptions>();
  std::vector<Argument> arguments =
      options->arguments({"--set", "--json", "--quiet", "--max-wall", "--format"});
  arguments.push_back({"DIR", &options->out, "The directory of a run or a sweep", "", true});
  return {"resume", "Continue a run or a sweep. --set time.end_s=... extends a run", arguments,
          [options](const Communicator& ranks) { return resume_and_print(*options, ranks); },
          Tasks::share_the_work};
}

const Registration compare_registration(&compare_command);
const Registration run_registration(&run_command);
const Registration resume_registration(&resume_command);

}  // namespace
}  // namespace moa::cli
