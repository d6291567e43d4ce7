#pragma once

#include <string>

namespace moa::cli {

/// Progress with the time left, on standard error: a bar on a terminal, a few plain lines in a log.
class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  /// A new label starts a new bar.
  void update(const std::string& label, double done);

  /// Removes the bar, so that a message can be printed.
  void clear();

 private:
  bool terminal_;
  bool bar_showing_ = false;
  std::string label_;
  double start_s_ = 0;
  double start_done_ = 0;
  double shown_s_ = 0;
  double shown_done_ = 0;
};

}  // namespace moa::cli
