#pragma once

namespace moa::cli {

void start_wall_clock();

/// Seconds since `start_wall_clock`.
double wall_time_s();

/// From now on SIGINT, SIGTERM and SIGUSR1 only set a flag, which the run loop reads between steps.
void catch_stop_signals();
bool stop_signal_arrived();

}  // namespace moa::cli
