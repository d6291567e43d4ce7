#include <memory>

#include "cli/console.hpp"
#include "studies/sweeps/rhea_export.hpp"

namespace moa::cli {
namespace {

struct ExportOptions : CommonOptions {
  std::string directory;
  std::string file;
  RheaExport rhea;
};

ExitCode export_sweep(const ExportOptions& options, const Communicator& ranks) {
  RheaExport order = options.rhea;
  order.sweep = options.directory;
  order.file = options.file;
  const RheaExportCounts counts = export_to_rhea(order, Console(options));
  options.print(ranks, json_of(counts), counts.text());
  return ExitCode::done;
}

Command export_rhea_command() {
  const auto options = std::make_shared<ExportOptions>();
  RheaExport& rhea = options->rhea;
  std::vector<Argument> arguments = options->arguments({"--json", "--quiet"});
  arguments.insert(
      arguments.end(),
      {{"DIR", &options->directory, "The directory of a sweep", "", true},
       {"FILE", &options->file, "The HDF5 file to write", "", true},
       {"--method", &rhea.method, "Whose results to write. Default: the reference's", "NAME"},
       {"--flavors", &rhea.flavors, "Which points, if the sweep has both kinds", "2|3"},
       {"--with-flagged", &rhea.with_flagged, "Also write the points that have a flag"},
       {"--stability", &rhea.stability, "Write whether each gas is stable, and no final states"},
       {"--overwrite", &rhea.overwrite, "Replace the file if it exists"}});
  return {"export rhea", "Write a sweep as training data for Rhea", arguments,
          [options](const Communicator& ranks) { return export_sweep(*options, ranks); }};
}

const Registration export_rhea_registration(&export_rhea_command);

}  // namespace
}  // namespace moa::cli
