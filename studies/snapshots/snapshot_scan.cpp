// A scan's directory and its summary.
#include "studies/snapshots/snapshot_scan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "core/base/errors.hpp"
#include "core/base/version.hpp"
#include "io/files/directories.hpp"
#include "io/text/typed_words.hpp"
#include "studies/snapshots/scan_passes.hpp"
#include "studies/store/result_json.hpp"

namespace moa {
namespace {

void refuse_to_replace_users_files(const std::filesystem::path& map,
                                   const std::filesystem::path& summary) {
  const auto refuse = [](const std::filesystem::path& path) {
    throw InputError(path.string() +
                     ": no scan wrote this file, so it is not replaced. Choose another --out");
  };
  if (std::filesystem::exists(map) && !CrossingMap::is_one(map)) {
    refuse(map);
  }
  if (std::filesystem::exists(summary) &&
      read_text_file(summary).find("\"moa_version\"") == std::string::npos) {
    refuse(summary);
  }
}

Json crossing_cell_json(const CrossingCell& cell) {
  return {{"cell", cell.index},
          {"depth", cell.crossing.depth},
          {"rate_scale_per_s", cell.crossing.rate_scale_per_s},
          {"box_survival", cell.crossing.box_survival}};
}

Json growth_json(const ScanRequest& request, const ScanFindings& findings) {
  Json growth{{"slice", nullptr}, {"candidates", findings.growth_candidates}};
  if (const std::optional<CellPlane>& slice = request.growth_slice) {
    growth["slice"] = {{"axis", std::string(1, "xyz"[slice->axis])}, {"index", slice->index}};
  }
  Json& list = growth["cells"] = Json::array();
  for (const CrossingCell& cell : findings.growth) {
    const theory::Mode& mode = cell.fastest;
    Json& entry = list.emplace_back(crossing_cell_json(cell));
    entry["outcome"] = name_of_enum(mode.outcome);
    entry[info_of(Metric::growth_rate).key] = mode.known() ? Json(mode.growth_rate_per_s) : Json();
    entry["k_per_cm"] = mode.known() ? Json(mode.k_per_cm) : Json();
  }
  return growth;
}

}  // namespace

CellPlane parse_plane(const char* option, const std::string& text, const Index3& shape) {
  if (const std::size_t axis = std::string_view("xyz").find(text[0]); axis < 3) {
    const Json index = text.size() == 1 ? Json(shape[axis] / 2)
                       : text[1] == '=' ? Json::parse(text.substr(2), nullptr, false)
                                        : Json();
    if (index.is_number_integer() && index >= 0 && index < shape[axis]) {
      return {static_cast<int>(axis), index.get<int>()};
    }
  }
  throw InputError(
      "the command line", option, quoted_excerpt(text),
      fmt::format(
          "it must be x, y or z, alone or with an index as in y=0. The snapshot has {} cells",
          fmt::join(shape, "×")));
}

Json scan_json(const Snapshot& snapshot, const ScanRequest& request, const ScanFindings& findings) {
  const std::int64_t cells = cells_in(snapshot.shape());
  Json scan{{"format", scan_format},
            {"moa_version", version()},
            {"moa_commit", commit()},
            {"snapshot", snapshot.path()},
            {"directory", request.directory.string()},
            {"frame", snapshot.lab_frame() ? "lab" : "fluid"},
            {"flavors", request.flavors},
            {"shape", snapshot.shape()},
            {"cells", cells},
            {"invalid_cells", cells - findings.cells_by_fault[0]},
            {"empty_cells", findings.empty_cells},
            {"crossing_cells", findings.crossing_cells}};
  for (std::size_t fault = 1; fault < fault_names.size(); ++fault) {
    scan["invalid_reasons"][fault_names[fault].key] = findings.cells_by_fault[fault];
  }
  scan["models"] = {theory::subgrid_models.front().name};
  for (const theory::SubgridModel* model : request.models) {
    scan["models"].push_back(model->name);
  }
  Json& deepest = scan["deepest"] = Json::array();
  for (const CrossingCell& cell : findings.deepest) {
    const std::optional<Vector3> position = snapshot.surroundings(cell.index).position_cm;
    deepest.emplace_back(crossing_cell_json(cell))["position_cm"] =
        position ? Json(*position) : Json();
  }
  if (request.growth_cells > 0) {
    scan["growth"] = growth_json(request, findings);
  }
  return scan;
}

ScanFindings scan_snapshot(const Snapshot& snapshot, ScanRequest& request,
                           const Communicator& ranks) {
  if (request.directory.empty()) {
    request.directory =
        new_results_directory(std::filesystem::path(snapshot.path()).stem().string(), ranks);
  }
  const std::filesystem::path map_path = request.directory / "crossings.h5";
  const std::filesystem::path summary_path = request.directory / "scan.json";
  const DirectoryLock lock = claim_directory(request.directory, request.overwrite, ranks);
  ranks.on_root([&] { refuse_to_replace_users_files(map_path, summary_path); });

  CrossingMap map(map_path, snapshot, request, ranks);
  ScanFindings findings = map_crossings(snapshot, request, map, ranks);
  if (request.growth_cells > 0) {
    solve_growth(findings.growth, request, ranks);
    map.write_growth(findings.growth);
  }
  // A crash must not leave an old summary beside a new map.
  ranks.on_root([&] { std::filesystem::remove(summary_path); });
  map.finish();
  ranks.on_root(
      [&] { write_text_file(summary_path, pretty(scan_json(snapshot, request, findings))); });
  return findings;
}

}  // namespace moa
