// What a scan remembers of the slabs that it has seen, in memory that does not grow with them.
#pragma once

#include "studies/snapshots/crossing_map.hpp"

namespace moa {

/// The fractional part of the cell's number times the golden ratio. The cells with the highest ones
/// are spread evenly, whichever rank meets them.
double sampling_score(const Index3& index, const Index3& shape);

/// The cells with the highest scores. Of equal ones, the first in the snapshot wins.
class BestCells {
 public:
  explicit BestCells(int limit) : limit_(limit) {}

  [[nodiscard]] bool admits(double score, const Index3& index) const;
  void add(double score, const CrossingCell& cell);

  /// Of all ranks, the best first. Collective.
  [[nodiscard]] std::vector<CrossingCell> gather(const Communicator& ranks) const;

 private:
  struct Entry {
    double score;
    CrossingCell cell;
  };
  static bool is_better(const Entry& a, const Entry& b);

  std::size_t limit_;
  std::vector<Entry> heap_;  // with the worst in front
};

class ScanTally {
 public:
  ScanTally(const Snapshot& snapshot, const ScanRequest& request);

  void add(const SnapshotSlab& stored, const ScannedSlab& scanned);

  /// Of all ranks. The cells for linear theory are chosen, but not yet solved. Collective.
  [[nodiscard]] ScanFindings gather(const Communicator& ranks) const;

 private:
  const Snapshot& snapshot_;
  const ScanRequest& request_;
  ScanFindings counts_;
  BestCells deepest_;
  BestCells sample_;
};

}  // namespace moa
