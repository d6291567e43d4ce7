#include "studies/snapshots/scan_tally.hpp"

#include <algorithm>
#include <cstring>

namespace moa {

double sampling_score(const Index3& index, const Index3& shape) {
  // The golden ratio's fraction in units of 2⁻⁶⁴. The product wraps around, which drops the
  // integer.
  constexpr std::uint64_t golden_fraction = 0x9E3779B97F4A7C15U;
  const auto number = static_cast<std::uint64_t>(
      (std::int64_t{index[0]} * shape[1] + index[1]) * shape[2] + index[2]);
  return static_cast<double>(number * golden_fraction);
}

bool BestCells::is_better(const Entry& a, const Entry& b) {
  return a.score != b.score ? a.score > b.score : a.cell.index < b.cell.index;
}

bool BestCells::admits(double score, const Index3& index) const {
  if (heap_.size() < limit_) {
    return true;
  }
  return limit_ > 0 && score >= heap_.front().score && is_better({score, {index}}, heap_.front());
}

void BestCells::add(double score, const CrossingCell& cell) {
  heap_.push_back({score, cell});
  std::ranges::push_heap(heap_, is_better);
  if (heap_.size() > limit_) {
    std::ranges::pop_heap(heap_, is_better);
    heap_.pop_back();
  }
}

std::vector<CrossingCell> BestCells::gather(const Communicator& ranks) const {
  static_assert(std::is_trivially_copyable_v<Entry>);
  const auto* bytes = reinterpret_cast<const char*>(heap_.data());
  BestCells all(static_cast<int>(limit_));
  for (const std::string& part : ranks.all_gather({bytes, bytes + heap_.size() * sizeof(Entry)})) {
    for (std::size_t offset = 0; offset < part.size(); offset += sizeof(Entry)) {
      Entry entry{};
      std::memcpy(&entry, &part[offset], sizeof(Entry));
      all.add(entry.score, entry.cell);
    }
  }
  std::ranges::sort_heap(all.heap_, is_better);
  std::vector<CrossingCell> cells(all.heap_.size());
  std::ranges::transform(all.heap_, cells.begin(), &Entry::cell);
  return cells;
}

ScanTally::ScanTally(const Snapshot& snapshot, const ScanRequest& request)
    : snapshot_(snapshot),
      request_(request),
      deepest_(request.deepest),
      sample_(request.growth_cells) {}

void ScanTally::add(const SnapshotSlab& stored, const ScannedSlab& scanned) {
  const Index3& start = scanned.box.start;
  std::size_t next = 0;
  for_each_index(scanned.box.count, [&](const Index3& offset) {
    const std::size_t n = next++;
    const ScannedCell& cell = scanned.cells[n];
    ++counts_.cells_by_fault[static_cast<int>(cell.fault)];
    counts_.empty_cells += cell.empty ? 1 : 0;
    if (!cell.crossing.exists) {
      return;
    }
    ++counts_.crossing_cells;
    const Index3 index{start[0] + offset[0], start[1] + offset[1], start[2] + offset[2]};
    const auto offer = [&](BestCells& best, double score) {
      if (best.admits(score, index)) {
        best.add(score, {index, snapshot_.cell(stored, n), cell.crossing});
      }
    };
    offer(deepest_, cell.crossing.depth);
    const std::optional<CellPlane>& slice = request_.growth_slice;
    if (!slice || index[slice->axis] == slice->index) {
      ++counts_.growth_candidates;
      offer(sample_, sampling_score(index, snapshot_.shape()));
    }
  });
}

ScanFindings ScanTally::gather(const Communicator& ranks) const {
  ScanFindings findings = counts_;
  const auto add_up = [&](std::int64_t& count) {
    count = std::llround(ranks.sum(static_cast<double>(count)));
  };
  std::ranges::for_each(findings.cells_by_fault, add_up);
  add_up(findings.empty_cells);
  add_up(findings.crossing_cells);
  add_up(findings.growth_candidates);
  findings.deepest = deepest_.gather(ranks);
  findings.growth = sample_.gather(ranks);
  return findings;
}

}  // namespace moa
