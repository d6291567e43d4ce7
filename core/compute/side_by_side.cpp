#include "core/compute/side_by_side.hpp"

#include <omp.h>

#include <algorithm>
#include <exception>
#include <map>
#include <mutex>
#include <set>
#include <thread>
#include <vector>

namespace moa {
namespace {

/// What the workers share. The mutex is the turn.
struct JobPool {
  std::mutex turn;
  int all_threads = omp_get_max_threads();
  int next_job = 0;
  std::set<int> running;
  std::map<int, std::exception_ptr> errors;
};

/// The pool that the calling thread works for, and its job.
struct PoolWorker {
  JobPool* pool = nullptr;
  int job = 0;
  bool has_turn = true;
};

PoolWorker& this_worker() {
  thread_local PoolWorker worker;
  return worker;
}

void work_for(JobPool& pool, int jobs, const std::function<void(int)>& work) {
  const std::scoped_lock turn(pool.turn);
  while (pool.next_job < jobs && pool.errors.empty()) {
    const int job = pool.next_job++;
    this_worker() = {&pool, job};
    pool.running.insert(job);
    try {
      work(job);
    } catch (...) {
      pool.errors[job] = std::current_exception();
    }
    pool.running.erase(job);
  }
  this_worker() = {};
}

void leave_turn() {
  if (PoolWorker& worker = this_worker(); worker.pool != nullptr) {
    JobPool& pool = *worker.pool;
    omp_set_num_threads(std::max(1, pool.all_threads / static_cast<int>(pool.running.size())));
    worker.has_turn = false;
    pool.turn.unlock();
  }
}

void take_turn() {
  if (PoolWorker& worker = this_worker(); worker.pool != nullptr) {
    worker.pool->turn.lock();
    worker.has_turn = true;
    omp_set_num_threads(worker.pool->all_threads);
  }
}

}  // namespace

void run_side_by_side(int jobs, int workers, const std::function<void(int job)>& work) {
  // If OpenMP has bound this thread to a core, new threads would all share that core.
  const bool bound = omp_get_proc_bind() != omp_proc_bind_false;
  workers = std::min(workers, jobs);
  if (workers < 2 || bound || this_worker().pool != nullptr) {
    for (int job = 0; job < jobs; ++job) {
      work(job);
    }
    return;
  }
  JobPool pool;
  {
    std::vector<std::jthread> others;
    for (int worker = 1; worker < workers; ++worker) {
      others.emplace_back([&] {
        omp_set_num_threads(pool.all_threads);
        work_for(pool, jobs, work);
      });
    }
    work_for(pool, jobs, work);
  }
  if (!pool.errors.empty()) {
    std::rethrow_exception(pool.errors.begin()->second);
  }
}

bool is_leading_job() {
  const PoolWorker& worker = this_worker();
  return worker.pool == nullptr || *worker.pool->running.begin() == worker.job;
}

Concurrently::Concurrently() : had_turn_(this_worker().has_turn) {
  if (had_turn_) {
    leave_turn();
  }
}

Concurrently::~Concurrently() {
  if (had_turn_) {
    take_turn();
  }
}

void Concurrently::in_turn(const std::function<void()>& work) const {
  take_turn();
  try {
    work();
  } catch (...) {
    leave_turn();
    throw;
  }
  leave_turn();
}

}  // namespace moa
