// Waiting for a mutex in a way that Ctrl-C can end.
#pragma once

#include <chrono>
#include <mutex>
#include <thread>

#include "core/compute/interruption.hpp"

namespace moa::python {

/// `Lock` is a unique or a shared lock. Throws Interrupted.
template <class Lock>
[[nodiscard]] Lock wait_for_turn(typename Lock::mutex_type& mutex) {
  Lock lock(mutex, std::defer_lock);
  while (!lock.try_lock()) {
    check_interruption();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return lock;
}

}  // namespace moa::python
