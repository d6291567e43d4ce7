#include "cli/console.hpp"

#include <iostream>
#include <sstream>

#include "cli/stop_signal.hpp"
#include "io/text/text_table.hpp"

namespace moa::cli {

Console::Console(const CommonOptions& options) : options_(options) {
  on_checked = catch_stop_signals;
  stop_requested = [this] { return stop_signal_arrived() || wall_time_s() >= options_.max_wall_s; };
  stop_is_urgent = stop_signal_arrived;
  notify = [this](const std::string& message) {
    bar_.clear();
    std::istringstream lines("moa: " + message);
    for (std::string line; std::getline(lines, line);) {
      std::cerr << printable(line) + "\n";
    }
  };
  if (!options.quiet) {
    announce = notify;
    progress = [this](const std::string& label, double done) { bar_.update(label, done); };
  }
}

void Console::print(const Communicator& ranks, const Json& document, const std::string& text) {
  bar_.clear();
  options_.print(ranks, document, text);
}

ExitCode Console::stopped(const Communicator& ranks, const std::string& how) {
  if (ranks.is_root()) {
    notify("stopped early" + how);
  }
  return ExitCode::stopped;
}

}  // namespace moa::cli
