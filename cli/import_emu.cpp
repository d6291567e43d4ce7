#include <iostream>
#include <memory>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "core/base/errors.hpp"
#include "importers/emu/emu.hpp"
#include "io/cases/case_io.hpp"

namespace moa::cli {
namespace {

struct ImportEmuOptions : CommonOptions {
  std::string inputs;
  int flavors = 0;
};

void list_on_standard_error(const std::string& heading, const std::vector<std::string>& lines) {
  if (!lines.empty()) {
    std::cerr << "moa: " << heading << ":\n";
  }
  for (const std::string& line : lines) {
    std::cerr << "  " << line << '\n';
  }
}

ExitCode import_emu(const ImportEmuOptions& options, const Communicator& ranks) {
  if (options.flavors != 0 && options.flavors != 2 && options.flavors != 3) {
    throw InputError("the command line", "--flavors", std::to_string(options.flavors),
                     "it must be 2 or 3");
  }
  Json document;
  ranks.on_root([&] {
    const emu::ImportedCase imported =
        emu::import_inputs(read_input(options.inputs), {.name = emu::run_name(options.inputs),
                                                        .flavors = options.flavors,
                                                        .folder = folder_of_input(options.inputs)});
    list_on_standard_error("these settings are not carried over", imported.not_carried);
    list_on_standard_error("notes", imported.notes);
    document = Json::parse(imported.text);
    if (!options.settings.empty()) {
      apply_settings(document, options.settings, input_name(options.inputs));
      document = case_to_json(case_from_json(document, "the imported case"));
    }
  });
  options.print(ranks, document, pretty(document));
  return ExitCode::done;
}

Command import_emu_command() {
  const auto options = std::make_shared<ImportEmuOptions>();
  std::vector<Argument> arguments = options->arguments({"--set", "--json", "--quiet"});
  arguments.push_back({"INPUTS", &options->inputs, "Emu's inputs file", "", true});
  arguments.push_back({"--flavors", &options->flavors,
                       "The flavors that Emu's release branch was compiled for. Default: 2", "N"});
  return {"import emu", "Print a set-up of Emu as a case, and list what is not carried over",
          arguments, [options](const Communicator& ranks) { return import_emu(*options, ranks); }};
}

const Registration import_emu_registration(&import_emu_command);

}  // namespace
}  // namespace moa::cli
