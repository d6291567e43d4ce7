#include <fmt/format.h>
#include <fmt/ranges.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "core/base/errors.hpp"
#include "io/cases/case_io.hpp"
#include "io/files/files.hpp"
#include "studies/closures/random_case.hpp"

namespace moa::cli {
namespace {

struct GenerateOptions : CommonOptions {
  int first_seed = 1;
  int count = 1;
  int dimensions = 1;
  std::string rows;
};

ExitCode generate_rows(const GenerateOptions& options, const Communicator& ranks) {
  if (!options.out.empty()) {
    throw InputError("the command line", "--out", "\"" + options.out + "\"",
                     "it cannot be combined with --rows");
  }
  if (options.dimensions != 1) {
    throw InputError("the command line", "--dimensions", std::to_string(options.dimensions),
                     "the gases of --rows have no box: give `moa sweep` domain.dimensions instead");
  }
  ranks.on_root([&] {
    refuse_existing_file(options.rows, options.overwrite, "--rows");
    write_text_file(options.rows, random_gas_table(options.first_seed, options.count));
  });
  options.print(ranks, Json::array({options.rows}), options.rows + "\n");
  return ExitCode::done;
}

ExitCode generate_cases(const GenerateOptions& options, const Communicator& ranks) {
  check_range("--seed", options.first_seed, 1, 1'000'000'000);
  check_range("--count", options.count, 1, 100'000);
  check_range("--dimensions", options.dimensions, 1, 3);
  if (!options.rows.empty()) {
    return generate_rows(options, ranks);
  }
  if (options.count > 1 && options.out.empty()) {
    throw InputError("the command line", "--count", std::to_string(options.count),
                     "more than one case needs --out DIR or --rows FILE");
  }
  ranks.on_root([&] {
    if (options.out.empty()) {
      const Case setup = random_unstable_case(options.first_seed, options.dimensions);
      options.print({}, case_to_json(setup), case_text(setup));
      return;
    }
    const std::vector<std::string> files = write_random_cases(
        options.first_seed, options.count, options.dimensions, options.out, options.overwrite);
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
       {"--dimensions", &options->dimensions, "Of each case's box: 1, 2 or 3. Default: 1", "N"},
       {"--out", &options->out, "Write DIR/random-SEED.json. Default: print the case", "DIR"},
       {"--rows", &options->rows, "Write only their gases, as a table for `moa sweep`", "FILE"},
       {"--overwrite", &options->overwrite, "Replace those files if they exist"}});
  return {"generate", "Make random unstable cases, with deep and shallow crossings", arguments,
          [options](const Communicator& ranks) { return generate_cases(*options, ranks); }};
}

const Registration generate_registration(&generate_command);

}  // namespace
}  // namespace moa::cli
