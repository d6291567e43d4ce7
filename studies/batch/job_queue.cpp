#include "studies/batch/job_queue.hpp"

#include <omp.h>

#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>
#include <thread>

#include "core/compute/interruption.hpp"
#include "core/compute/side_by_side.hpp"

namespace moa {
namespace {

/// A message to the root is one of these letters, and then any outcome.
constexpr char wants_a_job = 'J';
constexpr char wants_no_job = 'N';
constexpr char has_ended = 'E';

constexpr std::chrono::microseconds pause_between_ranks(500);
constexpr std::chrono::microseconds pause_alone(20'000);

class Dispatcher {
 public:
  Dispatcher(const JobQueue& queue, const Communicator& ranks, const RunControl& control)
      : queue_(queue),
        ranks_(ranks),
        control_(control),
        ranks_at_work_(ranks.is_root() ? ranks.size() - 1 : 0) {}

  void run(int workers) {
    std::future<void> crew =
        std::async(std::launch::async, [this, workers, threads = omp_get_max_threads()] {
          omp_set_num_threads(threads);
          run_workers(workers);
        });
    try {
      while (serve_workers()) {
        serve_ranks();
      }
    } catch (...) {
      dismiss_workers();
      throw;
    }
    crew.get();
    if (!ranks_.is_root()) {
      ranks_.send(0, {has_ended});
    }
    while (ranks_at_work_ > 0) {
      serve_ranks();
      std::this_thread::sleep_for(pause_between_ranks);
    }
  }

 private:
  /// A worker hands in its outcome, if it has one, and waits for a job.
  struct Call {
    std::string outcome;
    std::promise<std::optional<int>> job{};
  };

  void run_workers(int workers) {
    const auto report_end = [&] {
      const std::scoped_lock lock(mutex_);
      workers_have_ended_ = true;
      called_.notify_one();
    };
    try {
      run_side_by_side(workers, workers, [&](int /*worker*/) { work(); });
    } catch (...) {
      report_end();
      throw;
    }
    report_end();
  }

  void work() {
    const Interruptible interruptible(gives_up_);
    try {
      for (std::optional<int> job = call(""); job;) {
        job = call(queue_.work(*job));
      }
    } catch (const Interrupted&) {
      return;
    } catch (...) {
      gives_up_ = true;
      throw;
    }
  }

  std::optional<int> call(std::string outcome) {
    const Concurrently concurrently;
    std::unique_lock lock(mutex_);
    if (is_closed_) {
      return std::nullopt;
    }
    std::future<std::optional<int>> job = calls_.emplace_back(std::move(outcome)).job.get_future();
    called_.notify_one();
    lock.unlock();
    return job.get();
  }

  void dismiss_workers() {
    gives_up_ = true;
    const std::scoped_lock lock(mutex_);
    is_closed_ = true;
    for (Call& waiting : calls_) {
      waiting.job.set_value(std::nullopt);
    }
  }

  /// Answers a call, if one comes soon. False once all workers have ended.
  bool serve_workers() {
    const bool stops = control_.stop_requested();
    if (stops && (has_finished_one_ || control_.stop_is_urgent())) {
      gives_up_ = true;
    }
    std::unique_lock lock(mutex_);
    called_.wait_for(lock, ranks_at_work_ > 0 ? pause_between_ranks : pause_alone,
                     [&] { return !calls_.empty() || workers_have_ended_; });
    if (calls_.empty()) {
      return !workers_have_ended_;
    }
    Call& first = calls_.front();  // adding to a deque leaves it in place
    lock.unlock();
    has_finished_one_ = has_finished_one_ || !first.outcome.empty();
    const bool wants = !gives_up_ && !(has_started_one_ && control_.stop_requested());
    const std::string message = (wants ? wants_a_job : wants_no_job) + first.outcome;
    const std::optional<int> job = ranks_.is_root() ? answer(message) : ask_root(message);
    has_started_one_ = true;
    lock.lock();
    first.job.set_value(job);
    calls_.pop_front();
    return true;
  }

  std::optional<int> answer(const std::string& message) {
    if (message.size() > 1) {
      queue_.take_outcome(message.substr(1));
    }
    return message.front() == wants_a_job && !gives_up_ ? queue_.next_job() : std::nullopt;
  }

  [[nodiscard]] std::optional<int> ask_root(const std::string& message) const {
    ranks_.send(0, message);
    while (true) {
      if (const std::optional<Communicator::Message> reply = ranks_.receive_if_sent()) {
        return reply->text.empty() ? std::nullopt : std::optional(std::stoi(reply->text));
      }
      std::this_thread::sleep_for(pause_between_ranks);
    }
  }

  void serve_ranks() {
    while (ranks_at_work_ > 0) {
      const std::optional<Communicator::Message> message = ranks_.receive_if_sent();
      if (!message) {
        return;
      }
      if (message->text.front() == has_ended) {
        --ranks_at_work_;
      } else {
        const std::optional<int> job = answer(message->text);
        ranks_.send(message->sender, job ? std::to_string(*job) : "");
      }
    }
  }

  const JobQueue& queue_;
  const Communicator& ranks_;
  const RunControl& control_;
  int ranks_at_work_;  // the others, as the root counts them
  bool has_started_one_ = false;
  bool has_finished_one_ = false;
  std::atomic<bool> gives_up_ = false;

  std::mutex mutex_;  // guards the rest
  std::condition_variable called_;
  std::deque<Call> calls_;
  bool workers_have_ended_ = false;
  bool is_closed_ = false;
};

}  // namespace

void work_off(const JobQueue& queue, int workers, const Communicator& ranks,
              const RunControl& control) {
  Dispatcher(queue, ranks, control).run(workers);
}

}  // namespace moa
