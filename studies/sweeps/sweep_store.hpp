// Where the records of a sweep go: into columns, and into a directory if it has one.
#pragma once

#include "studies/sweeps/sweep_columns.hpp"
#include "studies/sweeps/sweep_journal.hpp"

namespace moa {

/// Makes and locks the directory of a new sweep, and stores the plan in it. One that is not empty
/// is refused, unless `overwrite` allows the removal of an earlier sweep.
[[nodiscard]] DirectoryLock start_sweep_directory(const std::filesystem::path& directory,
                                                  const SweepPlan& plan, bool overwrite);

class SweepStore {
 public:
  /// One that writes no file.
  explicit SweepStore(SweepPlan plan);

  /// Reads what a directory holds. To add to it, the caller must have locked it.
  SweepStore(const std::filesystem::path& directory, const RunControl& control);

  [[nodiscard]] const SweepPlan& plan() const { return columns_.plan(); }
  [[nodiscard]] const SweepColumns& columns() const { return columns_; }
  [[nodiscard]] const std::filesystem::path& directory() const { return directory_; }

  /// Whether every point has ended, and the directory has its files.
  [[nodiscard]] bool is_complete() const;

  /// Takes a record as a line of JSON, and returns it. Its rows are added to sweep.csv at once.
  PointRecord add(const std::string& line);

  /// Puts the rows of sweep.csv in order, and writes sweep.h5. Files that are up to date stay.
  void write_files();

  /// The entry of --json for a point, from the directory.
  [[nodiscard]] Json entry_of(int index);

  /// None if the point is still open. From the directory too.
  [[nodiscard]] std::optional<PointRecord> record_of(int index);

 private:
  [[nodiscard]] bool has_current_files() const;

  std::filesystem::path directory_;
  std::unique_ptr<SweepJournal> journal_;
  std::unique_ptr<const SweepPlan> own_plan_;  // without a journal
  SweepColumns columns_;
  std::ofstream csv_;
};

}  // namespace moa
