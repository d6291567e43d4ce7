// `moa snapshot scan`: the crossings of every cell of a snapshot.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "importers/snapshots/snapshot.hpp"
#include "io/files/json.hpp"
#include "studies/snapshots/cell_models.hpp"
#include "theory/dispersion_relation.hpp"

namespace moa {

/// The version of scan.json and crossings.h5.
inline constexpr int scan_format = 1;

inline constexpr int most_listed_cells = 10'000;
inline constexpr int most_growth_cells = 100'000;

/// The cells with one index along an axis.
struct CellPlane {
  int axis = 0;
  int index = 0;
};

/// "y=100", or "y" for the middle. Throws InputError, which calls the text `option`.
CellPlane parse_plane(const char* option, const std::string& text, const Index3& shape);

struct ScanRequest {
  std::filesystem::path directory;  // empty for a new one under results/
  bool overwrite = false;
  int flavors = 2;
  int deepest = 10;

  /// Linear theory visits the crossings of the slice, or of all cells, but no more than this many.
  int growth_cells = 0;
  std::optional<CellPlane> growth_slice;

  SubgridModels models{};  // those that are mapped beside the box model

  /// Called on the root, with the share of a task that is done.
  std::function<void(const std::string& task, double done)> progress = [](auto&&, double) {};
};

struct CrossingCell {
  Index3 index{};
  SnapshotCell neutrinos;
  CellCrossing crossing;
  theory::Mode fastest;  // only where linear theory was asked
};

/// The same on every rank, and for any number of threads and ranks.
struct ScanFindings {
  std::array<std::int64_t, fault_names.size()> cells_by_fault{};
  std::int64_t empty_cells = 0;
  std::int64_t crossing_cells = 0;
  std::int64_t growth_candidates = 0;
  std::vector<CrossingCell> deepest;
  std::vector<CrossingCell> growth;  // the fastest first
};

/// Scans, and writes crossings.h5 and scan.json. A request without a directory gets one.
/// Collective.
ScanFindings scan_snapshot(const Snapshot& snapshot, ScanRequest& request,
                           const Communicator& ranks);

/// The summary of a scan: as scan.json, and for the terminal.
Json scan_json(const Snapshot& snapshot, const ScanRequest& request, const ScanFindings& findings);
std::string format_scan(const Snapshot& snapshot, const ScanRequest& request,
                        const ScanFindings& findings);

}  // namespace moa
