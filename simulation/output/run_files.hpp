#pragma once

#include <fstream>

#include "simulation/loop/observer.hpp"
#include "simulation/output/field_output.hpp"
#include "simulation/output/field_schedule.hpp"

namespace moa {

/// Writes a run's samples, fields and checkpoints, and starts it from the last good checkpoint.
class RunFiles final : public Observer {
 public:
  /// `notify` gets messages for the user on the root, such as that a checkpoint was damaged.
  /// A run that `may_go_on` ends with a checkpoint, whatever its case says.
  RunFiles(MethodFiles files, std::function<void(const std::string&)> notify, bool may_go_on)
      : files_(std::move(files)), notify_(std::move(notify)), may_go_on_(may_go_on) {}

  void on_start(LiveRun& run) override;
  void after_sample(const LiveRun& run) override;
  Request poll(const LiveRun& run) override;
  void on_pause(const LiveRun& run) override;
  void on_end(const LiveRun& run, Ending ending) override;

 private:
  /// Shows the schedule a row of the samples, and returns why its fields are wanted.
  std::string schedule_fields(const LiveRun& run, std::size_t row);

  MethodFiles files_;
  std::function<void(const std::string&)> notify_;
  bool may_go_on_;
  std::optional<FieldSchedule> schedule_;
  std::optional<FieldOutput> fields_;
  std::ofstream csv_;
  double last_checkpoint_s_ = 0;
};

/// The samples and spectra that a run has stored. Throws InputError for a damaged file.
History read_history(const MethodFiles& files);

}  // namespace moa
