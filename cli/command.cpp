#include "cli/command.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iostream>

#include "comparison/results/result.hpp"
#include "core/base/errors.hpp"
#include "io/files/files.hpp"
#include "methods/registry.hpp"

namespace moa::cli {
namespace {

std::vector<Command (*)()>& command_makers() {
  static std::vector<Command (*)()> makers;
  return makers;
}

}  // namespace

Registration::Registration(Command (*make)()) { command_makers().push_back(make); }

std::vector<Command> all_commands() {
  std::vector<Command> commands(command_makers().size());
  std::ranges::transform(command_makers(), commands.begin(), [](auto make) { return make(); });
  std::ranges::sort(commands, {}, &Command::name);
  return commands;
}

std::vector<Argument> CommonOptions::arguments(const std::vector<std::string>& names) {
  const std::string any_method = fmt::format("{}", fmt::join(method_names(), "|"));
  std::vector<Argument> all{
      {"CASE", &case_file, "A case file, a name from `moa cases`, or - for standard input", "",
       true},
      {"--set", &settings,
       "Change a key of the case, as in --set domain.cells=[1,1,64]. Repeatable", "KEY=VALUE"},
      {"--json", &json, "Print one JSON document and nothing else"},
      {"--quiet", &quiet, "Show no progress"},
      {"--out", &out, "The directory to write. Default: a new one under results/", "DIR"},
      {"--overwrite", &overwrite, "Replace Moa's own files in a DIR that is not empty"},
      {"--seeds", &seeds, "Run N consecutive seeds, and give the mean and the spread", "N"},
      {"--max-wall", &max_wall_s, "After this long, write a checkpoint and exit with 3", "SECONDS"},
      {"--format", &format, "The format of tables. Default: text", "text|markdown|latex|csv|html"},
      {"--method", &methods,
       fmt::format("One method, or several with commas. Default: {}",
                   fmt::join(default_methods(), ",")),
       any_method},
      {"--reference", &reference,
       "The method that differences are taken against. Default: " + default_reference(),
       any_method},
  };
  std::erase_if(all, [&](const Argument& argument) {
    return std::ranges::find(names, argument.name) == names.end();
  });
  return all;
}

void check_range(const char* option, int value, int low, int high) {
  if (value < low || value > high) {
    throw InputError("the command line", option, std::to_string(value),
                     fmt::format("it must be from {} to {}", low, high));
  }
}

CaseOrder CommonOptions::order() const {
  check_range("--seeds", seeds, 1, most_seeds);
  if (!(max_wall_s >= 0)) {
    throw InputError("the command line", "--max-wall", fmt::to_string(max_wall_s),
                     "it must be a number of seconds, 0 or more");
  }
  return {case_file, settings, listed_methods(methods), reference, seeds, out, overwrite};
}

void CommonOptions::print(const Communicator& ranks, const Json& document,
                          const std::string& text) const {
  ranks.on_root([&] {
    if (!(std::cout << (json ? pretty(document) : text) << std::flush)) {
      throw_write_error("standard output", errno);
    }
  });
}

}  // namespace moa::cli
