#include <memory>

#include "cli/console.hpp"
#include "studies/inspection/case_check.hpp"

namespace moa::cli {
namespace {

struct CheckOptions : CommonOptions {
  int ranks = 0;
};

ExitCode print_check(const CheckOptions& options, const Communicator& ranks) {
  constexpr int most_ranks = 10'000'000;
  if (options.ranks != 0) {
    check_range("--ranks", options.ranks, 1, most_ranks);
  }
  const CaseCheck check =
      check_case(read_request(options.order(), ranks, Console(options)), options.ranks, ranks);
  options.print(ranks, check.document, check.text);
  return ExitCode::done;
}

Command check_command() {
  const auto options = std::make_shared<CheckOptions>();
  std::vector<Argument> arguments =
      options->arguments({"CASE", "--set", "--json", "--quiet", "--method"});
  arguments.push_back(
      {"--ranks", &options->ranks, "Plan for this many ranks of another machine", "N"});
  return {"check",
          "Validate a case, and print it with its defaults and the memory and steps that it needs",
          arguments, [options](const Communicator& ranks) { return print_check(*options, ranks); },
          Tasks::share_the_work};
}

const Registration check_registration(&check_command);

}  // namespace
}  // namespace moa::cli
