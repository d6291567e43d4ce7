#include "simulation/output/run_files.hpp"

#include "io/files/files.hpp"
#include "io/files/formats.hpp"
#include "simulation/output/checkpoint.hpp"

namespace moa {

void RunFiles::on_start(LiveRun& run) {
  schedule_.emplace(run.setup);
  fields_.emplace(run.setup, run.solver, files_);
  restore_checkpoint(files_, run, [&](const std::string& message) {
    if (run.ranks().is_root()) {
      notify_(message);
    }
  });
  for (std::size_t row = 0; row < run.history.series.rows(); ++row) {
    schedule_fields(run, row);
  }
  // Rows after the checkpoint are dropped here, and sampled again.
  run.ranks().on_root([&] {
    write_text_file(files_.series, run.history.series.csv());
    csv_.open(files_.series, std::ios::app | std::ios::binary);
  });
  last_checkpoint_s_ = wall_clock_s();
}

std::string RunFiles::schedule_fields(const LiveRun& run, std::size_t row) {
  const Series& series = run.history.series;
  const double time_s = series.at(row, "t_s");
  return schedule_->next(time_s, series.at(row, watched_coherence(run.setup)),
                         is_end_time(run.setup, time_s));
}

void RunFiles::after_sample(const LiveRun& run) {
  const Series& series = run.history.series;
  const std::size_t row = series.rows() - 1;
  run.ranks().on_root([&] {
    csv_ << (row == 0 ? series.csv() : series.csv_row(row)) << std::flush;
    if (!csv_) {
      throw_write_error(files_.series, errno);
    }
  });
  const std::string reason = schedule_fields(run, row);
  if (!reason.empty() || run.at_end()) {
    fields_->write(run.history, reason, !run.at_end());
  }
}

Request RunFiles::poll(const LiveRun& run) {
  const double every_s = run.setup.output.checkpoint_every_wall_s;
  return every_s > 0 && wall_clock_s() - last_checkpoint_s_ >= every_s ? Request::pause
                                                                       : Request::nothing;
}

void RunFiles::on_pause(const LiveRun& run) {
  write_checkpoint(files_, run);
  last_checkpoint_s_ = wall_clock_s();
}

void RunFiles::on_end(const LiveRun& run, Ending ending) {
  if (ending != Ending::finished && run.history.series.rows() > 0) {
    fields_->write(run.history, "", false);  // the spectra so far
  }
  if (ending == Ending::finished && (run.setup.output.final_checkpoint || may_go_on_)) {
    write_checkpoint(files_, run);
  }
  fields_.reset();  // it must not outlive the solver
  run.ranks().on_root([&] {
    if (run.history.profile.rows() > 0) {
      write_text_file(files_.profile, run.history.profile.csv());
    }
    if (run.history.late_profile.rows() > 0) {
      write_text_file(files_.late_profile, run.history.late_profile.csv());
    }
    if (const LateSamples& late = run.history.late;
        ending == Ending::finished && late.fluxes.rows() > 0) {
      write_text_file(files_.flux, late.fluxes.csv());
      if (late.directions.rows() > 0) {
        write_text_file(files_.angles, late.survival_by_direction().csv());
      }
    }
    sync_file(files_.series);
  });
}

History read_history(const MethodFiles& files) {
  History history{.series = read_series(files.series), .late = {.fluxes = read_series(files.flux)}};
  try {
    if (std::filesystem::exists(files.fields)) {
      const hdf5::File file = hdf5::File::read_only(files.fields);
      check_format(files.fields, file.number<std::int64_t>("moaFormat"), result_format);
      history.spectra = Spectra::read(file.open("spectra"));
    }
  } catch (const RunError& error) {
    throw InputError(error.what());
  }
  return history;
}

}  // namespace moa
