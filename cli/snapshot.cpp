#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/progress.hpp"
#include "core/base/errors.hpp"
#include "importers/snapshots/synthetic_snapshot.hpp"
#include "io/cases/case_io.hpp"
#include "studies/snapshots/cell_case.hpp"
#include "studies/snapshots/snapshot_scan.hpp"

namespace moa::cli {
namespace {

struct SnapshotOptions : CommonOptions {
  std::string file;
  std::string cell;
  std::string cells = "101,101,51";
  bool lab_frame = false;
  int flavors = 2;
  int deepest = 10;
  std::string models;
  std::string growth_slice;
  int growth_sample = 0;
};

InputError bad_snapshot_option(const char* name, const std::string& value,
                               const std::string& allowed) {
  return {"the command line", name, "\"" + value + "\"", allowed};
}

/// Three whole numbers with commas between them.
std::optional<Index3> parse_index(const std::string& text) {
  const Json list = Json::parse(text.starts_with('[') ? text : "[" + text + "]", nullptr, false);
  const auto is_index = [](const Json& item) {
    return item.is_number_unsigned() && item <= most_cells_on_an_axis;
  };
  if (!list.is_array() || list.size() != 3 || !std::ranges::all_of(list, is_index)) {
    return std::nullopt;
  }
  return list.get<Index3>();
}

ExitCode scan_snapshot_file(const SnapshotOptions& options, const Communicator& ranks) {
  check_range("--flavors", options.flavors, 2, 3);
  check_range("--deepest", options.deepest, 0, most_listed_cells);
  check_range("--growth-sample", options.growth_sample, 0, most_growth_cells);
  const Snapshot snapshot(options.file);
  ScanRequest request{options.out, options.overwrite, options.flavors, options.deepest,
                      options.growth_sample};
  if (!options.growth_slice.empty()) {
    request.growth_slice = parse_plane("--growth-slice", options.growth_slice, snapshot.shape());
    request.growth_cells = options.growth_sample > 0 ? options.growth_sample : most_growth_cells;
  }
  request.models = models_to_map(options.models, options.flavors);
  Progress progress;
  if (!options.quiet) {
    request.progress = [&](const std::string& task, double done) { progress.update(task, done); };
  }
  const ScanFindings findings = scan_snapshot(snapshot, request, ranks);
  progress.clear();
  ranks.on_root([&] {
    options.print({}, scan_json(snapshot, request, findings),
                  format_scan(snapshot, request, findings));
  });
  return ExitCode::done;
}

ExitCode extract_snapshot_cell(const SnapshotOptions& options, const Communicator& ranks) {
  const std::optional<Index3> index = parse_index(options.cell);
  if (!index) {
    throw bad_snapshot_option("--cell", options.cell,
                              "it must be three indices from 0, as in --cell 100,100,20");
  }
  Json document = extract_case(Snapshot(options.file), *index);
  apply_settings(document, options.settings, options.file);
  case_from_json(document, options.file);
  options.print(ranks, document, pretty(document));
  return ExitCode::done;
}

ExitCode synthesize_snapshot(const SnapshotOptions& options, const Communicator& ranks) {
  constexpr int most_on_an_axis = 2000;
  const std::optional<Index3> cells = parse_index(options.cells);
  if (!cells || std::ranges::min(*cells) < 1 || std::ranges::max(*cells) > most_on_an_axis) {
    throw bad_snapshot_option(
        "--cells", options.cells,
        fmt::format("it must be three counts from 1 to {}, as in --cells 201,201,101",
                    most_on_an_axis));
  }
  ranks.on_root([&] {
    refuse_existing_file(options.file, options.overwrite, "FILE");
    write_synthetic_snapshot(options.file, *cells, options.lab_frame);
  });
  const char* frame = options.lab_frame ? "lab" : "fluid";
  options.print(ranks, {{"snapshot", options.file}, {"shape", *cells}, {"frame", frame}},
                fmt::format("{}: a synthetic snapshot of {} cells, in the {} frame\n", options.file,
                            fmt::join(*cells, "×"), frame));
  return ExitCode::done;
}

Command snapshot_scan_command() {
  const auto options = std::make_shared<SnapshotOptions>();
  std::vector<Argument> arguments =
      options->arguments({"--json", "--quiet", "--out", "--overwrite"});
  arguments.insert(
      arguments.end(),
      {{"FILE", &options->file, "A snapshot in HDF5", "", true},
       {"--deepest", &options->deepest, "List this many of the deepest cells. Default: 10", "N"},
       {"--flavors", &options->flavors, "Flavors of the subgrid models. Default: 2", "2|3"},
       {"--model", &options->models, "Map the survival by these subgrid models too, beside box",
        "A,B"},
       {"--growth-slice", &options->growth_slice,
        "Add linear theory's growth rates on the slice x, y or z: the middle one, or as in y=100",
        "AXIS[=INDEX]"},
       {"--growth-sample", &options->growth_sample,
        "Add them for N cells with a crossing, spread over the slice or the snapshot", "N"}});
  return {"snapshot scan", "Map the crossings of a merger snapshot, and list the deepest cells",
          arguments,
          [options](const Communicator& ranks) { return scan_snapshot_file(*options, ranks); },
          Tasks::share_the_work};
}

Command snapshot_extract_command() {
  const auto options = std::make_shared<SnapshotOptions>();
  std::vector<Argument> arguments = options->arguments({"--set", "--json", "--quiet"});
  arguments.insert(arguments.end(),
                   {{"FILE", &options->file, "A snapshot in HDF5", "", true},
                    {"--cell", &options->cell, "The cell's indices, from 0", "I,J,K", true}});
  return {"snapshot extract", "Print one cell of a merger snapshot as a case", arguments,
          [options](const Communicator& ranks) { return extract_snapshot_cell(*options, ranks); }};
}

Command snapshot_synthesize_command() {
  const auto options = std::make_shared<SnapshotOptions>();
  std::vector<Argument> arguments = options->arguments({"--json", "--quiet"});
  arguments.insert(
      arguments.end(),
      {{"FILE", &options->file, "The HDF5 file to write", "", true},
       {"--cells", &options->cells, "Cells along x, y and z. Default: 101,101,51", "NX,NY,NZ"},
       {"--lab-frame", &options->lab_frame, "Write lab-frame moments, a metric and a velocity"},
       {"--overwrite", &options->overwrite, "Replace the file if it exists"}});
  return {"snapshot synthesize", "Write a synthetic merger-like snapshot, to try the tools on",
          arguments,
          [options](const Communicator& ranks) { return synthesize_snapshot(*options, ranks); }};
}

const Registration snapshot_scan_registration(&snapshot_scan_command);
const Registration snapshot_extract_registration(&snapshot_extract_command);
const Registration snapshot_synthesize_registration(&snapshot_synthesize_command);

}  // namespace
}  // namespace moa::cli
