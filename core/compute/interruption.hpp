// Giving up work whose result is no longer wanted, such as a long search of linear theory.
#pragma once

#include <atomic>

namespace moa {

/// It is no std::exception, so that it passes code which turns errors into results.
struct Interrupted {};

/// While it lives, `check_interruption` throws in the calling thread once `flag` is set.
class Interruptible {
 public:
  explicit Interruptible(const std::atomic<bool>& flag);
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;
  ~Interruptible();

 private:
  const std::atomic<bool>* before_;
};

/// Whether the calling thread has been asked to give up.
bool is_interrupted();

/// Throws Interrupted if so.
void check_interruption();

}  // namespace moa
