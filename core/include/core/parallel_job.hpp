#pragma once

#include <string>

namespace moa {

/// The life of MPI in this process. MPI starts only under a launcher such as mpirun or srun,
/// because starting it alone costs more than a small run.
class ParallelJob {
 public:
  ParallelJob();
  ParallelJob(const ParallelJob&) = delete;
  ParallelJob& operator=(const ParallelJob&) = delete;
  ~ParallelJob();

  /// Reports an error that any number of ranks may have met. The lowest of them prints its
  /// message. Returns if all ranks failed; otherwise it aborts the job with `exit_code`, since
  /// the others would wait for ever.
  void fail(const std::string& message, int exit_code) const;

 private:
  bool started_ = false;
  int error_channel_ = 0;
};

}  // namespace moa
