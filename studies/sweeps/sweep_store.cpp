#include "studies/sweeps/sweep_store.hpp"

#include <fmt/format.h>

#include "io/files/files.hpp"
#include "studies/sweeps/point_runner.hpp"
#include "studies/sweeps/sweep_files.hpp"

namespace moa {
namespace {

namespace fs = std::filesystem;

/// None unless the directory holds a sweep that can be read.
std::optional<SweepPlan> earlier_plan(const fs::path& directory) {
  try {
    return SweepJournal(directory).plan();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void remove_kept_runs(const fs::path& directory, const SweepPlan& plan) {
  const fs::path folder = directory / kept_runs_folder;
  if (!plan.keeps_runs || !fs::is_directory(folder)) {
    return;
  }
  for (int index = 0; index < plan.points.count(); ++index) {
    if (const fs::path run = folder / std::to_string(index);
        is_run_directory(run) || was_claimed_but_not_used(run)) {
      remove_run(run);
    }
  }
  std::error_code not_empty;
  fs::remove(folder, not_empty);
}

}  // namespace

DirectoryLock start_sweep_directory(const fs::path& directory, const SweepPlan& plan,
                                    bool overwrite) {
  DirectoryLock lock =
      claim_directory(directory, overwrite, {},
                      is_sweep_directory(directory) ? ", or go on with `moa resume`" : "");
  if (is_run_directory(directory)) {
    throw InputError(directory.string() + ": this holds a run. Give the sweep another --out");
  }
  const std::optional<SweepPlan> earlier = earlier_plan(directory);
  for (const char* name : {sweep_journal_name, sweep_csv_name, sweep_hdf5_name}) {
    if (!earlier && fs::exists(directory / name)) {
      refuse_foreign_file(directory / name);
    }
  }
  if (plan.keeps_runs && !(earlier && earlier->keeps_runs) &&
      fs::exists(directory / kept_runs_folder)) {
    refuse_foreign_file(directory / kept_runs_folder);
  }
  if (earlier) {
    remove_kept_runs(directory, *earlier);
    fs::remove(directory / sweep_hdf5_name);
    fs::remove(directory / sweep_csv_name);
  }
  write_text_file(directory / sweep_journal_name, plan_text(plan));
  return lock;
}

SweepStore::SweepStore(SweepPlan plan)
    : own_plan_(std::make_unique<SweepPlan>(std::move(plan))), columns_(*own_plan_) {}

SweepStore::SweepStore(const fs::path& directory, const RunControl& control)
    : directory_(directory),
      journal_(std::make_unique<SweepJournal>(directory)),
      columns_(journal_->plan()) {
  const int damaged = journal_->read_records([&](const PointRecord& one) { columns_.add(one); });
  if (damaged > 0 && columns_.count(PointState::open) > 0) {
    control.notify(fmt::format("{}: {} of its lines are damaged, and their points count as open",
                               (directory / sweep_journal_name).string(), damaged));
  }
}

PointRecord SweepStore::add(const std::string& line) {
  auto record = read_json_as<PointRecord>(Json::parse(line), "the record of a point");
  if (journal_ && !csv_.is_open()) {
    // sweep.h5 is written last, so where there is one, both files are up to date.
    fs::remove(directory_ / sweep_hdf5_name);
    write_sweep_csv(directory_, columns_);
    csv_.open(directory_ / sweep_csv_name, std::ios::app | std::ios::binary);
  }
  columns_.add(record);
  if (journal_) {
    journal_->append(record.index, line);
    if (!(csv_ << csv_lines(columns_, record.index) << std::flush)) {
      throw_write_error(directory_ / sweep_csv_name, errno);
    }
  }
  return record;
}

bool SweepStore::has_current_files() const {
  return fs::exists(directory_ / sweep_hdf5_name) && fs::exists(directory_ / sweep_csv_name);
}

bool SweepStore::is_complete() const {
  return columns_.count(PointState::open) == 0 && has_current_files();
}

void SweepStore::write_files() {
  if (!journal_ || has_current_files()) {
    return;
  }
  csv_.close();
  sync_file(directory_ / sweep_journal_name);
  write_sweep_csv(directory_, columns_);
  write_sweep_hdf5(directory_, columns_);
}

Json SweepStore::entry_of(int index) {
  Json entry{{"point", plan().points.json_of_point(plan().points.at(index))}};
  entry.update(journal_->record_of(index).value_or(json_of(
      PointRecord{index, PointState::open, "the sweep was stopped before this point had ended"})));
  return entry;
}

std::optional<PointRecord> SweepStore::record_of(int index) {
  const std::optional<Json> record = journal_->record_of(index);
  return record ? std::optional(read_json_as<PointRecord>(*record, directory_ / sweep_journal_name))
                : std::nullopt;
}

}  // namespace moa
