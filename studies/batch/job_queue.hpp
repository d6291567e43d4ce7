// Very many jobs of unlike cost. Each thread of each rank takes the next one when it is free, and
// the root gets each outcome as soon as there is one.
//
// On every rank, the calling thread does no job. It answers its workers, talks to the other ranks
// and watches for a stop, so it alone calls MPI and the control.
//
//   worker ── outcome ──► its rank's caller ── outcome ──► the root's caller
//          ◄── next job ──                  ◄── next job ──
#pragma once

#include <optional>

#include "core/compute/communicator.hpp"
#include "studies/batch/run_control.hpp"

namespace moa {

struct JobQueue {
  /// On the root's calling thread.
  std::function<std::optional<int>()> next_job;
  std::function<void(const std::string& outcome)> take_outcome;

  /// On any worker, in its turn (core/compute/side_by_side.hpp) and `Interruptible`. The outcome
  /// must not be empty.
  std::function<std::string(int job)> work;
};

/// Returns when the queue is empty, or when the control asks for a stop. Jobs that are then under
/// way are given up. But unless the stop is urgent, each rank first finishes one, so that repeating
/// a command gets on. Collective.
void work_off(const JobQueue& queue, int workers, const Communicator& ranks,
              const RunControl& control);

}  // namespace moa
