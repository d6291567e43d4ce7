#include "studies/inspection/stability.hpp"

#include <nlohmann/json.hpp>

#include "cli/console.hpp"
#include "io/files/files.hpp"
#include "studies/inspection/named_wavevectors.hpp"

namespace moa::cli {
namespace {

struct StabilityOptions : CommonOptions {
  std::string k;
  std::string along;
  std::string csv;
};

ExitCode report_stability(const StabilityOptions& options, const Communicator& ranks) {
  const theory::Wavevectors wavevectors = wavevectors_named(options.k, options.along);
  const bool failed = ranks.root_says([&] {
    refuse_existing_file(options.csv, options.overwrite, "--csv");
    const Case setup = read_case(options.order(), Console(options));
    const StabilityReport report = stability_report(setup, wavevectors);
    if (!options.csv.empty()) {
      write_text_file(options.csv, stability_curves(setup, wavevectors, report));
    }
    options.print({}, to_json(report), format_stability(report));
    return report.has_failed_search();
  });
  return failed ? ExitCode::failed : ExitCode::done;
}

Command stability_command() {
  const auto options = std::make_shared<StabilityOptions>();
  std::vector<Argument> arguments = options->arguments({"CASE", "--set", "--json", "--quiet"});
  arguments.insert(
      arguments.end(),
      {{"--k", &options->k, "Only this wavevector, in 1/cm. Default: search all", "KX,KY,KZ"},
       {"--along", &options->along, "Only wavevectors along this axis", "x|y|z|X,Y,Z"},
       {"--csv", &options->csv, "Write both dispersion relations to this file", "FILE"},
       {"--overwrite", &options->overwrite, "Replace that file if it exists"}});
  return {"stability", "Test for a crossing, and find the fastest modes of linear theory",
          arguments,
          [options](const Communicator& ranks) { return report_stability(*options, ranks); }};
}

const Registration stability_registration(&stability_command);

}  // namespace
}  // namespace moa::cli
