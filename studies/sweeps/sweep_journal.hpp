// sweep.jsonl, from which a sweep goes on. Each line is a JSON document:
//
//   the plan | a line for each row of the points | a line for each point that has ended
//
// The first two parts are written whole, and then lines are only added. A kill can cut the last one
// short, and that point is then run again.
#pragma once

#include <fstream>

#include "studies/sweeps/point_record.hpp"
#include "studies/sweeps/sweep_plan.hpp"

namespace moa {

bool is_sweep_directory(const std::filesystem::path& directory);

/// The first two parts, which is also how a plan goes to other ranks.
std::string plan_text(const SweepPlan& plan);

/// Throws InputError if they are damaged, or of a newer format.
SweepPlan read_plan(std::istream& lines, const std::filesystem::path& file);

class SweepJournal {
 public:
  /// Reads the plan. Throws InputError.
  explicit SweepJournal(const std::filesystem::path& directory);

  [[nodiscard]] const SweepPlan& plan() const { return plan_; }

  /// Calls `take` for each record. Call it once, before the others. Returns how many whole lines
  /// were damaged, and so passed over.
  int read_records(const std::function<void(const PointRecord&)>& take);

  /// The line is a point's record. Throws RunError.
  void append(int index, const std::string& line);

  /// None if the point is still open.
  [[nodiscard]] std::optional<Json> record_of(int index);

 private:
  std::filesystem::path file_;
  std::ifstream input_;
  std::ofstream output_;
  SweepPlan plan_;
  std::vector<std::int64_t> offsets_;  // of each point's line, or 0
  std::int64_t end_ = 0;               // of the last whole line
  double synced_s_ = 0;
};

}  // namespace moa
