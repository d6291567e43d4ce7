#include "studies/snapshots/snapshot_points.hpp"

#include <fmt/ranges.h>

#include <map>
#include <set>

#include "core/compute/interruption.hpp"
#include "importers/snapshots/snapshot_layout.hpp"
#include "io/points/gas_points.hpp"
#include "studies/snapshots/scan_tally.hpp"

namespace moa {
namespace {

/// The optional datasets, each with the title of its label.
constexpr std::array<std::pair<const char*, const char*>, 5> surrounding_labels{
    {{snapshot_layout::coordinates[0].name, "x_cm"},
     {snapshot_layout::coordinates[1].name, "y_cm"},
     {snapshot_layout::coordinates[2].name, "z_cm"},
     {snapshot_layout::mass_density.name, "rho_g_per_cm3"},
     {snapshot_layout::electron_fraction.name, "Ye"}}};

/// Calls `visit` for each slab, or for its part of the slice.
void for_each_slab(const Snapshot& snapshot, const std::optional<CellPlane>& slice,
                   const std::function<void(const SnapshotSlab&)>& visit) {
  const Slabs slabs = snapshot.slabs(1);
  SnapshotSlab slab;
  for (std::int64_t number = 0; number < slabs.count(); ++number) {
    check_interruption();
    CellBox box = slabs[number];
    if (slice) {
      const int offset = slice->index - box.start[slice->axis];
      if (offset < 0 || offset >= box.count[slice->axis]) {
        continue;
      }
      box.start[slice->axis] = slice->index;
      box.count[slice->axis] = 1;
    }
    snapshot.read(box, 1, slab);
    visit(slab);
  }
}

std::set<Index3> best_crossings(const Snapshot& snapshot, const std::optional<CellPlane>& slice,
                                const CellChoice& choice) {
  BestCells best(std::max(choice.sample, choice.fastest));
  for_each_slab(snapshot, slice, [&](const SnapshotSlab& slab) {
    std::vector<CellCrossing> crossings(slab.box.cells());
#pragma omp parallel for schedule(dynamic, 1024)
    for (std::size_t n = 0; n < crossings.size(); ++n) {
      if (const SnapshotCell cell = snapshot.cell(slab, n); cell.fault == CellFault::none) {
        crossings[n] = cell_crossing(cell, 2);
      }
    }
    for (std::size_t n = 0; n < crossings.size(); ++n) {
      const Index3 index = slab.box.cell(n);
      const double score = choice.fastest > 0 ? crossings[n].rate_scale_per_s
                                              : sampling_score(index, snapshot.shape());
      if (crossings[n].exists && best.admits(score, index)) {
        best.add(score, {index});
      }
    }
  });
  std::set<Index3> chosen;
  for (const CrossingCell& cell : best.gather({})) {
    chosen.insert(cell.index);
  }
  return chosen;
}

Points columns_of_cells(const Snapshot& snapshot) {
  Points points{.source = snapshot.path()};
  for (const char* index : {"i", "j", "k"}) {
    points.row_columns.push_back({index, ColumnKind::number_label});
  }
  for (const auto& [dataset, title] : surrounding_labels) {
    if (!snapshot.optional_values(dataset, {{}, {1, 1, 1}}).empty()) {
      points.row_columns.push_back({title, ColumnKind::number_label});
    }
  }
  for (const char* species : {"e", "ebar", "x"}) {
    add_species_columns(points, species);
  }
  return points;
}

Point point_of_cell(const SnapshotCell& cell, const Index3& index,
                    const std::vector<double>& surroundings) {
  Point point{fmt::format("cell {}", fmt::join(index, ",")), {}};
  for (const int i : index) {
    point.values.emplace_back(std::to_string(i));
  }
  for (const double value : surroundings) {
    point.values.push_back(std::isfinite(value) ? Json(fmt::to_string(value)) : Json());
  }
  if (cell.fault != CellFault::none) {
    point.error = fmt::format("the cell is invalid, as it has {}",
                              fault_names.at(static_cast<int>(cell.fault)).text);
    return point;
  }
  for (const CellSpecies& species : {cell.electron, cell.antielectron, cell.heavy}) {
    add_species_values(point, species.density_per_cm3, clamped_components(species.flux_factor));
  }
  return point;
}

}  // namespace

Points points_of_snapshot(const Snapshot& snapshot, const CellChoice& choice) {
  std::optional<CellPlane> slice;
  Index3 extent = snapshot.shape();
  if (!choice.slice.empty()) {
    slice = parse_plane("--slice", choice.slice, extent);
    extent[slice->axis] = 1;
  }
  std::optional<std::set<Index3>> chosen;
  if (choice.sample > 0 || choice.fastest > 0) {
    chosen = best_crossings(snapshot, slice, choice);
  } else {
    check_point_count(snapshot.path(), "the number of cells", static_cast<double>(cells_in(extent)),
                      ". Choose some with --slice, --sample or --fastest");
  }
  Points points = columns_of_cells(snapshot);
  std::map<Index3, std::size_t> row_of_cell;
  for_each_slab(snapshot, slice, [&](const SnapshotSlab& slab) {
    std::vector<std::vector<double>> datasets;
    datasets.reserve(surrounding_labels.size());
    for (const auto& [dataset, title] : surrounding_labels) {
      datasets.push_back(snapshot.optional_values(dataset, slab.box));
    }
    std::erase(datasets, std::vector<double>());
    for (std::size_t n = 0; n < slab.box.cells(); ++n) {
      const Index3 index = slab.box.cell(n);
      if (chosen && !chosen->contains(index)) {
        continue;
      }
      if (const SnapshotCell cell = snapshot.cell(slab, n);
          cell.fault != CellFault::none || !cell.empty()) {
        std::vector<double> surroundings(datasets.size());
        std::ranges::transform(datasets, surroundings.begin(), [&](auto& all) { return all[n]; });
        row_of_cell[index] = points.rows.size();
        points.add_row(point_of_cell(cell, index, surroundings));
      }
    }
  });
  if (points.rows.empty()) {
    throw InputError(fmt::format("{}: no cell{} has {}, so there is no point to sweep",
                                 snapshot.path(), slice ? " of the slice" : "",
                                 chosen ? "a crossing" : "neutrinos"));
  }
  // The slabs follow the file's chunks, which the order of the points must not.
  std::vector<std::string> ordered;
  ordered.reserve(row_of_cell.size());
  for (const auto& [index, row] : row_of_cell) {
    ordered.push_back(std::move(points.rows[row]));
  }
  points.rows = std::move(ordered);
  return points;
}

}  // namespace moa
