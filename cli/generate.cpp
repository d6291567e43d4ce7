#include <fmt/format.h>
#include <fmt/ranges.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "core/base/errors.hpp"
#include "io/cases/case_io.hpp"
#include "studies/closures/random_case.hpp"

namespace moa::cli {
namespace {

struct GenerateOptions : CommonOptions {
  int first_seed = 1;
  int count = 1;
};

ExitCode generate_cases(const GenerateOptions& options, const Communicator& ranks) {
  check_range("--seed", options.first_seed, 1, 1'000'000'000);
  check_range("--count", options.count, 1, 100'000);
  if (options.count > 1 && options.out.empty()) {
    throw InputError("the command line", "--count", std::to_string(options.count),
                     "more than one case needs --out DIR");
  }
  ranks.on_root([&] {
    if (options.out.empty()) {
      const Case setup = random_unstable_case(options.first_seed);
      options.print({}, case_to_json(setup), case_text(setup));
      return;
    }
    const std::vector<std::string> files =
        write_random_cases(options.first_seed, options.count, options.out, options.overwrite);
    options.print({}, files, fmt::format("{}\n", fmt::join(files, "\n")));
  });
  return ExitCode::done;
}

Command generate_command() {
  const auto options = std::make_shared<GenerateOptions>();
  std::vector<Argument> arguments = options->arguments({"--json", "--quiet"});
  arguments.insert(
      arguments.end(),
      {{"--seed", &options->first_seed, "The seed of the first case. Default: 1", "N"},
       {"--count", &options->count, "The number of cases, of consecutive seeds. Default: 1", "N"},
       {"--out", &options->out, "Write DIR/random-SEED.json. Default: print the case", "DIR"},
       {"--overwrite", &options->overwrite, "Replace those files if they exist"}});
  return {"generate", "Make random unstable cases, with deep and shallow crossings", arguments,
          [options](const Communicator& ranks) { return generate_cases(*options, ranks); }};
}

const Registration generate_registration(&generate_command);

}  // namespace
}  // namespace moa::cli
