// Whole runs side by side on the threads of one process. That needs no meeting within a step, so it
// uses the cores better than cutting up a small grid does.
//
// HDF5 must not be called by two threads at once. So the jobs take turns: only one runs at a time,
// except within a `Concurrently`.
#pragma once

#include <functional>

namespace moa {

/// Calls `work(job)` for each job from 0, on up to `workers` threads that each take the next one.
/// After an error no further job starts, and that of the earliest job is thrown. Within such a job,
/// or with one worker, the jobs run one after the other.
void run_side_by_side(int jobs, int workers, const std::function<void(int job)>& work);

/// Whether the caller's job is the earliest that is still running, which is the one whose progress
/// is shown. It is true outside of `run_side_by_side`.
bool is_leading_job();

/// Lets other jobs run while it lives, and gives the caller's parallel regions their share of the
/// threads. The caller must touch no file, and nothing that another job changes. One may
/// lie within another.
class Concurrently {
 public:
  Concurrently();
  Concurrently(const Concurrently&) = delete;
  Concurrently& operator=(const Concurrently&) = delete;
  ~Concurrently();

  /// Calls `work` in the caller's turn, and then takes up threads that other jobs have left.
  void in_turn(const std::function<void()>& work) const;

 private:
  bool had_turn_;
};

}  // namespace moa
