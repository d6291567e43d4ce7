#include "simulation/loop/simulate.hpp"

#include <fmt/format.h>

#include <limits>

#include "core/compute/side_by_side.hpp"

namespace moa {

class RunLoop {
 public:
  RunLoop(const Case& setup, const Method& method, std::vector<Observer*> observers,
          const Communicator& ranks)
      : method_(method),
        observers_(std::move(observers)),
        solver_(method.make_solver(Problem(setup), ranks, default_instruction_set())),
        sampler_(setup, *solver_),
        run_{setup, *solver_} {}

  /// Up to the case's present end. To go on after that, pass the history of the last record.
  RunRecord run(History earlier = {}) {
    run_.history = std::move(earlier);
    tell(&Observer::on_start);
    if (run_.history.series.rows() == 0) {
      take_sample();
    }
    bool stopped = false;
    while (!stopped && !run_.at_end()) {
      if (advance_to_next_sample()) {
        take_sample();
      }
      const Request request = run_.at_end() ? Request::nothing : poll();
      if (request != Request::nothing) {
        tell(&Observer::on_pause);
      }
      stopped = request == Request::stop;
    }
    if (!stopped) {
      sampler_.take_profiles(run_.history);
    }
    tell(&Observer::on_end, stopped ? Ending::stopped : Ending::finished);
    return {std::move(run_.history), solver_->needs(), !stopped,
            static_cast<double>(solver_->clock().total_steps), run_.ranks().max(run_.stepping_s)};
  }

 private:
  void tell(auto event, auto... arguments) {
    for (Observer* observer : observers_) {
      (observer->*event)(run_, arguments...);
    }
  }

  /// The ranks agree on the most urgent request that any of them gets.
  [[nodiscard]] Request poll() const {
    Request request = Request::nothing;
    for (Observer* observer : observers_) {
      request = std::max(request, observer->poll(run_));
    }
    return static_cast<Request>(run_.ranks().max(static_cast<double>(request)));
  }

  /// False if an observer made it pause on the way.
  bool advance_to_next_sample() {
    // On one rank, very short steps are not worth a look each.
    constexpr double shortest_poll_s = 1e-3;
    const bool alone = run_.ranks().size() == 1;
    const Concurrently concurrently;
    const double started_s = wall_clock_s();
    double polled_s = -std::numeric_limits<double>::infinity();
    const auto must_pause = [&] {
      const double now_s = wall_clock_s();
      if (alone && now_s - polled_s < shortest_poll_s) {
        return false;
      }
      Request request = Request::nothing;
      concurrently.in_turn([&] { request = poll(); });
      polled_s = wall_clock_s();
      if (alone) {
        run_.stepping_s -=
            polled_s - now_s;  // waiting for another run's turn is no cost of this one
      }
      return request != Request::nothing;
    };
    const Clock& clock = solver_->clock();
    const bool arrived = solver_->advance_to(
        clock.paused() ? clock.interval_end_s : next_sample_time_s(run_.setup, clock.time_s()),
        must_pause);
    run_.stepping_s += wall_clock_s() - started_s;
    return arrived;
  }

  void take_sample() {
    tell(&Observer::before_sample);
    try {
      const Concurrently concurrently;
      sampler_.sample(run_.history);
    } catch (const NonFiniteError& error) {
      tell(&Observer::on_end, Ending::diverged);
      throw NonFiniteError(fmt::format("{}: the {} solver{} failed: {}", run_.setup.file,
                                       method_.name, method_.describe(run_.setup).plugin_phrase,
                                       error.what()));
    }
    tell(&Observer::after_sample);
  }

  const Method& method_;
  std::vector<Observer*> observers_;
  std::unique_ptr<Solver> solver_;
  Sampler sampler_;
  LiveRun run_;
};

ContinuedRun::ContinuedRun(const Case& setup, const Method& method,
                           std::vector<Observer*> observers)
    : loop_(std::make_unique<RunLoop>(setup, method, std::move(observers), Communicator())) {}

ContinuedRun::~ContinuedRun() = default;

const RunRecord& ContinuedRun::run_to_end() {
  record_ = loop_->run(std::move(record_.history));
  return record_;
}

RunRecord simulate(const Case& setup, const Method& method, const std::vector<Observer*>& observers,
                   const Communicator& ranks) {
  return RunLoop(setup, method, observers, ranks).run();
}

}  // namespace moa
