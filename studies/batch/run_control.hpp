#pragma once

#include <functional>
#include <string>

namespace moa {

/// How a run or a study talks to its caller. Only the root of a team shows anything.
struct RunControl {
  using Message = std::function<void(const std::string& message)>;

  /// Called once the input has been checked, before anything is written.
  std::function<void()> on_checked = [] {};
  /// Asked between steps. If it says yes on any rank, the run writes a checkpoint and returns.
  std::function<bool()> stop_requested = [] { return false; };
  /// Whether that request is a user's or a scheduler's, and not just the end of the allotted time.
  std::function<bool()> stop_is_urgent = [] { return false; };
  /// The share of a task that is done. It is called often.
  std::function<void(const std::string& label, double done)> progress = [](const std::string&,
                                                                           double) {};
  /// What is being done, such as that a stored run is reused.
  Message announce = [](const std::string&) {};
  /// What the user must know, such as that a checkpoint was damaged.
  Message notify = [](const std::string&) {};
};

}  // namespace moa
