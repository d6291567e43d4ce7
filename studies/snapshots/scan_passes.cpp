#include "studies/snapshots/scan_passes.hpp"

#include <omp.h>

#include <algorithm>
#include <exception>

#include "studies/snapshots/cell_case.hpp"
#include "studies/snapshots/scan_tally.hpp"
#include "theory/linear_theory.hpp"

namespace moa {
namespace {

ScannedCell scan_cell(const SnapshotCell& cell, const ScanRequest& request,
                      std::span<float> survivals) {
  if (cell.fault != CellFault::none) {
    return {cell.fault};
  }
  const CellCrossing crossing = cell_crossing(cell, request.flavors);
  model_survivals(cell, crossing, request.flavors, request.models, survivals);
  return {CellFault::none, cell.empty(), crossing};
}

/// Only the main thread may call HDF5 and MPI. It does `transfer` while the others start on the
/// cells, and then joins them, so that unpacking a file hides behind the arithmetic.
void scan_slab_during(const std::function<void()>& transfer, const Snapshot& snapshot,
                      const SnapshotSlab& stored, const ScanRequest& request,
                      ScannedSlab& scanned) {
  const std::size_t count = stored.box.cells();
  const std::size_t models = request.models.size();
  scanned.survivals.resize(count * models);
  std::exception_ptr failure;
#pragma omp parallel
  {
    if (omp_get_thread_num() == 0) {
      try {
        transfer();
      } catch (...) {
        failure = std::current_exception();
      }
    }
#pragma omp for schedule(dynamic, 1024)
    for (std::size_t n = 0; n < count; ++n) {
      scanned.cells[n] = scan_cell(snapshot.cell(stored, n), request,
                                   std::span(scanned.survivals).subspan(n * models, models));
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

/// A search that throws is one that failed, and must not end a long scan.
theory::Mode fastest_mode_of(const SnapshotCell& cell) {
  try {
    return theory::LinearTheory(case_of_cell(cell, 2)).multi_angle_peak(theory::Wavevectors::all());
  } catch (const std::exception&) {
    return {theory::Outcome::failed};
  }
}

}  // namespace

ScanFindings map_crossings(const Snapshot& snapshot, const ScanRequest& request,
                           const CrossingMap& map, const Communicator& ranks) {
  const Slabs slabs = snapshot.slabs(ranks.size());
  const std::int64_t rounds = (slabs.count() - 1) / ranks.size() + 1;
  const auto read = [&](std::int64_t round, SnapshotSlab& slab) {
    snapshot.read(slabs[round * ranks.size() + ranks.rank()], slabs.capacity(), slab);
  };
  ScanTally tally(snapshot, request);
  SnapshotSlab stored;
  SnapshotSlab next;
  ScannedSlab scanned;
  ScannedSlab previous;
  read(0, stored);
  for (std::int64_t round = 0; round < rounds; ++round) {
    scanned.box = stored.box;
    scanned.cells.resize(slabs.capacity());
    const auto transfer = [&] {
      if (round > 0) {
        map.write(previous);
      }
      read(round + 1, next);
    };
    scan_slab_during(transfer, snapshot, stored, request, scanned);
    tally.add(stored, scanned);
    std::swap(stored, next);
    std::swap(scanned, previous);
    if (ranks.is_root()) {
      request.progress("crossings", static_cast<double>(round + 1) / static_cast<double>(rounds));
    }
  }
  map.write(previous);
  return tally.gather(ranks);
}

void solve_growth(std::vector<CrossingCell>& cells, const ScanRequest& request,
                  const Communicator& ranks) {
  // The outcome, the rate and k of each cell. A rank leaves those of the others at zero.
  constexpr std::size_t numbers = 5;
  std::vector<double> modes(numbers * cells.size());
  const std::size_t first = ranks.rank();
  const std::size_t stride = ranks.size();
  const std::size_t count = cells.size();
#pragma omp parallel for schedule(dynamic)
  for (std::size_t i = first; i < count; i += stride) {
    const theory::Mode mode = fastest_mode_of(cells[i].neutrinos);
    modes[numbers * i] = static_cast<int>(mode.outcome);
    modes[numbers * i + 1] = mode.growth_rate_per_s;
    std::ranges::copy(mode.k_per_cm, &modes[numbers * i + 2]);
    if (ranks.is_root() && omp_get_thread_num() == 0) {
      request.progress("growth rates", static_cast<double>(i + 1) / static_cast<double>(count));
    }
  }
  ranks.sum(modes);
  for (std::size_t i = 0; i < count; ++i) {
    const double* mode = &modes[numbers * i];
    cells[i].fastest = {static_cast<theory::Outcome>(static_cast<int>(mode[0])),
                        {mode[2], mode[3], mode[4]},
                        mode[1]};
  }
  std::ranges::stable_sort(cells, std::greater<>(), [](const CrossingCell& cell) {
    return cell.fastest.known() ? cell.fastest.growth_rate_per_s : -1;
  });
}

}  // namespace moa
