#pragma once

#include <string>

namespace moa {

/// The life of MPI in this process. It starts only where it is of use: starting it costs more than
/// a small run, and a task of a launcher may start it only once, in all of its processes together.
class ParallelJob {
 public:
  ParallelJob() = default;
  ParallelJob(const ParallelJob&) = delete;
  ParallelJob& operator=(const ParallelJob&) = delete;
  ~ParallelJob();

  /// For work that ranks share: starts MPI if a launcher has started several tasks. Throws
  /// InputError if MPI does not join them, since each would then do all the work by itself.
  void join_tasks();

  /// For work that one process does: says whether this is the one. It starts MPI only if nothing
  /// else tells the tasks apart.
  [[nodiscard]] bool is_first_task();

  /// Reports an error that any number of ranks may have met. The lowest of them prints its
  /// message. Returns without MPI, or if all ranks met bad input. Otherwise it aborts the job with
  /// `exit_code`, since the others may wait for ever.
  void fail(const std::string& message, int exit_code) const;

 private:
  bool started_ = false;
};

inline constexpr int failed_run_exit_code = 1;

/// Ends all ranks of an MPI job, wherever the others are. Of the ranks that call it, one prints.
[[noreturn]] void abort_ranks(const std::string& message, int exit_code);

}  // namespace moa
