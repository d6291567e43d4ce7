#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <memory>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "core/base/errors.hpp"
#include "io/cases/case_io.hpp"
#include "io/cases/shipped_cases.hpp"

namespace moa::cli {
namespace {

Json shipped_document(const ShippedCase& shipped) {
  return parse_case_text(std::string(shipped.text), std::string(shipped.name));
}

void list_shipped_cases(const CommonOptions& options, const Communicator& ranks) {
  Json list = Json::array();
  std::string text;
  for (const ShippedCase& shipped : shipped_cases()) {
    const Json document = shipped_document(shipped);
    const std::string description = document.value("description", "");
    list.push_back({{"name", shipped.name},
                    {"title", document.value("name", "")},
                    {"description", description}});
    text += fmt::format("{:21} {}\n", shipped.name, description);
  }
  options.print(ranks, list, text);
}

void print_shipped_case(const CommonOptions& options, const Communicator& ranks) {
  const std::optional<ShippedCase> shipped = find_shipped_case(options.case_file);
  if (!shipped) {
    std::vector<std::string_view> names;
    std::ranges::transform(shipped_cases(), std::back_inserter(names), &ShippedCase::name);
    throw InputError("the command line", "NAME", "\"" + options.case_file + "\"",
                     fmt::format("it must be one of {}", fmt::join(names, ", ")));
  }
  Json document = shipped_document(*shipped);
  apply_settings(document, options.settings, options.case_file);
  case_from_json(document, options.case_file);
  options.print(ranks, document,
                options.settings.empty() ? std::string(shipped->text) : pretty(document));
}

Command cases_command() {
  const auto options = std::make_shared<CommonOptions>();
  std::vector<Argument> arguments = options->arguments({"--set", "--json", "--quiet"});
  arguments.push_back({"NAME", &options->case_file, "Print this case, to start from"});
  return {"cases", "List the shipped cases, which run by name, or print one", arguments,
          [options](const Communicator& ranks) {
            if (options->case_file.empty() && options->settings.empty()) {
              list_shipped_cases(*options, ranks);
            } else {
              print_shipped_case(*options, ranks);
            }
            return ExitCode::done;
          }};
}

const Registration cases_registration(&cases_command);

}  // namespace
}  // namespace moa::cli
