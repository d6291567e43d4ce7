// The summary of a scan, for the terminal.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/text_table.hpp"
#include "studies/snapshots/snapshot_scan.hpp"

namespace moa {
namespace {

std::string cell_label(const CrossingCell& cell) {
  return fmt::format("{}", fmt::join(cell.index, ","));
}

std::string scan_number(double value) {
  return std::isfinite(value) ? fmt::format("{:.4g}", value) : "-";
}

std::string format_scan_counts(std::int64_t cells, const ScanFindings& findings) {
  const auto row = [&](const std::string& label, std::int64_t count) {
    return TextRow{
        label, std::to_string(count),
        fmt::format("{:.1f}%", 100 * static_cast<double>(count) / static_cast<double>(cells))};
  };
  std::vector<TextRow> rows{{"Cells", std::to_string(cells), ""},
                            row("With a crossing", findings.crossing_cells),
                            row("Empty", findings.empty_cells),
                            row("Invalid, and skipped", cells - findings.cells_by_fault[0])};
  for (std::size_t fault = 1; fault < fault_names.size(); ++fault) {
    if (findings.cells_by_fault[fault] > 0) {
      rows.push_back(
          row(fmt::format("  {}", fault_names[fault].text), findings.cells_by_fault[fault]));
    }
  }
  return align_columns(rows);
}

std::string format_deepest_cells(const Snapshot& snapshot, const std::vector<CrossingCell>& cells) {
  constexpr double km_per_cm = 1e-5;
  std::vector<TextRow> rows{
      {"Deepest cells", "position (km)", "depth", "rate scale (1/s)", "box survival"}};
  for (const CrossingCell& cell : cells) {
    const std::optional<Vector3> position_cm = snapshot.surroundings(cell.index).position_cm;
    rows.push_back(
        {cell_label(cell),
         position_cm ? fmt::format("({:.4g})", fmt::join(km_per_cm * *position_cm, ", ")) : "-",
         scan_number(cell.crossing.depth), scan_number(cell.crossing.rate_scale_per_s),
         scan_number(cell.crossing.box_survival)});
  }
  return cells.empty() ? "" : "\n" + align_columns(rows);
}

std::string format_growth_cells(const ScanRequest& request, const ScanFindings& findings) {
  constexpr std::size_t most_shown = 10;
  std::vector<TextRow> rows{{"Fastest cells", "depth", "growth rate (1/s)", "|k| (1/cm)"}};
  int unknown = 0;
  for (const CrossingCell& cell : findings.growth) {
    if (!cell.fastest.known()) {
      ++unknown;
    } else if (rows.size() <= most_shown) {
      rows.push_back({cell_label(cell), scan_number(cell.crossing.depth),
                      scan_number(cell.fastest.growth_rate_per_s),
                      scan_number(norm(cell.fastest.k_per_cm))});
    }
  }
  std::string text = fmt::format("\nLinear theory visited {} of {} cells with a crossing{}.",
                                 findings.growth.size(), findings.growth_candidates,
                                 request.growth_slice ? " on the slice" : "");
  if (unknown > 0) {
    text += fmt::format(" In {} it found no rate, which does not make them stable.", unknown);
  }
  return text + "\n" + (rows.size() > 1 ? align_columns(rows) : "");
}

}  // namespace

std::string format_scan(const Snapshot& snapshot, const ScanRequest& request,
                        const ScanFindings& findings) {
  return fmt::format("{}: {} cells, in the {} frame\n\n", printable(snapshot.path()),
                     fmt::join(snapshot.shape(), "×"), snapshot.lab_frame() ? "lab" : "fluid") +
         format_scan_counts(cells_in(snapshot.shape()), findings) +
         format_deepest_cells(snapshot, findings.deepest) +
         (request.growth_cells > 0 ? format_growth_cells(request, findings) : "") +
         fmt::format("\nThe map is {0}/crossings.h5. To draw it: moa report {0}\n",
                     printable(request.directory.string()));
}

}  // namespace moa
