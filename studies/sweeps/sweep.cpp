#include "studies/sweeps/sweep.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <sstream>

#include "core/base/version.hpp"
#include "core/compute/free_memory.hpp"
#include "io/text/units.hpp"
#include "studies/batch/job_queue.hpp"
#include "studies/sweeps/point_runner.hpp"

namespace moa {
namespace {

/// In the order in which they are run. `ended` may be null.
std::vector<int> open_points(const SweepPlan& plan, const SweepColumns* ended) {
  std::vector<int> open;
  for (int n = 0; n < plan.points.count(); ++n) {
    const int index = plan.point_in_turn(n);
    if (ended == nullptr || ended->state(index) == PointState::open) {
      open.push_back(index);
    }
  }
  return open;
}

/// Sets up the first few points, but for no longer than about a second.
SweepCost judge_cost(const PointRunner& runner, const std::vector<int>& open, int cores) {
  constexpr int most_judged = 24;
  constexpr double patience_s = 1;
  const double start_s = wall_clock_s();
  SweepCost cost{.points = static_cast<int>(open.size()), .cores = cores};
  double sum_s = 0;
  while (cost.judged_points < std::min(cost.points, most_judged) &&
         wall_clock_s() - start_s < patience_s) {
    sum_s += runner.cost_s(open[cost.judged_points++]);
  }
  cost.wall_s = sum_s / cost.judged_points * cost.points / std::min(cores, cost.points);
  return cost;
}

int count_cores(const Communicator& ranks) {
  return static_cast<int>(ranks.sum(omp_get_max_threads()));
}

/// The points that are left must be computed as the earlier ones were.
void check_same_program(const SweepStore& store, const RunControl& control) {
  const ByName<double> loaded = loaded_fingerprints();
  for (const auto& [name, fingerprint] : store.plan().plugins) {
    if (const double* own = loaded.find(name);
        own == nullptr || !same_fingerprint(*own, fingerprint)) {
      throw InputError(fmt::format(
          "{}: the sweep began with a plug-in for the closure \"{}\". Give the same one with "
          "--plugin",
          store.directory().string(), name));
    }
  }
  if (store.plan().moa_commit != commit()) {
    control.notify(fmt::format("the sweep was begun by Moa at commit {}, and this is commit {}",
                               store.plan().moa_commit, commit()));
  }
}

/// Shows the progress, and the reasons of the first points that have no result.
class SweepWatcher {
 public:
  SweepWatcher(const SweepColumns& sweep, const RunControl& control)
      : control_(control),
        points_(sweep.plan().points.count()),
        ended_(points_ - sweep.count(PointState::open)) {
    show_progress();
  }

  void note(const PointRecord& record) {
    constexpr int most_shown = 5;
    ++ended_;
    if (!record.error.empty() && ++errors_ <= most_shown + 1) {
      control_.notify(errors_ <= most_shown ? record.error
                                            : "more points have no result. Their rows say why");
    }
    show_progress();
  }

 private:
  void show_progress() const { control_.progress("sweep", static_cast<double>(ended_) / points_); }

  const RunControl& control_;
  int points_;
  int ended_;
  int errors_ = 0;
};

/// Only the root has a store.
void run_open_points(std::optional<SweepStore>& store, const SweepOptions& options,
                     const Communicator& ranks, const RunControl& control) {
  std::optional<SweepPlan> copy;
  if (ranks.size() > 1) {
    std::istringstream text(ranks.from_root([&] { return plan_text(store->plan()); }));
    copy = store ? std::nullopt : std::optional(read_plan(text, "the root's message"));
  }
  const SweepPlan& plan = store ? store->plan() : *copy;
  PointRunner runner(plan, ranks.from_root([&] { return store->directory().string(); }),
                     memory_per_rank(ranks));
  const int cores = count_cores(ranks);
  const std::vector<int> open = store ? open_points(plan, &store->columns()) : std::vector<int>();
  std::optional<SweepWatcher> watcher;
  if (!open.empty()) {
    if (options.tells_cost) {
      control.announce(judge_cost(runner, open, cores).sentence());
    }
    watcher.emplace(store->columns(), control);
  }
  auto next = open.begin();
  work_off({.next_job = [&] { return next != open.end() ? std::optional(*next++) : std::nullopt; },
            .take_outcome = [&](const std::string& line) { watcher->note(store->add(line)); },
            .work = [&](int index) { return compact(json_of(runner.run(index))); }},
           omp_get_max_threads(), ranks, control);
  ranks.on_root([&] { store->write_files(); });
}

}  // namespace

std::optional<SweepStore> run_sweep(const SweepOrder& order, const SweepOptions& options,
                                    const Communicator& ranks, const RunControl& control) {
  std::optional<DirectoryLock> lock;
  std::optional<SweepStore> store;
  std::optional<SweepPlan> plan;
  ranks.on_root([&] { plan = plan_sweep(order, control); });
  control.on_checked();
  ranks.on_root([&] {
    if (!options.writes_files) {
      store.emplace(std::move(*plan));
      return;
    }
    const std::filesystem::path directory = order.directory.empty()
                                                ? new_results_directory(plan->name + " sweep", {})
                                                : order.directory;
    lock.emplace(start_sweep_directory(directory, *plan, order.overwrite));
    plan.reset();
    store.emplace(directory, control);
  });
  run_open_points(store, options, ranks, control);
  return store;
}

std::optional<SweepStore> resume_sweep(const std::filesystem::path& directory,
                                       const SweepOptions& options, const Communicator& ranks,
                                       const RunControl& control) {
  std::optional<DirectoryLock> lock;
  std::optional<SweepStore> store;
  const bool has_work = ranks.root_says([&] {
    // A finished sweep is only read, so it may lie in an archive.
    if (store.emplace(directory, RunControl()).is_complete()) {
      return false;
    }
    lock.emplace(directory, Communicator());
    if (store.emplace(directory, control).columns().count(PointState::open) > 0) {
      check_same_program(*store, control);
    }
    return true;
  });
  control.on_checked();
  if (has_work) {
    run_open_points(store, options, ranks, control);
  }
  return store;
}

std::string SweepCost::sentence() const {
  return fmt::format("{} point{} about {} on {} core{}, judged by {} of them", points,
                     points == 1 ? " takes" : "s take", format_duration(wall_s), cores,
                     cores == 1 ? "" : "s", judged_points);
}

void fields(JsonFields& f, SweepCost& cost) {
  f.always("points", cost.points);
  f.always("judged_points", cost.judged_points);
  f.always("cores", cost.cores);
  f.always("wall_s", cost.wall_s);
}

SweepCost cost_of_sweep(const SweepOrder& order, const Communicator& ranks,
                        const RunControl& control) {
  const double memory_bytes = memory_per_rank(ranks);
  const int cores = count_cores(ranks);
  SweepCost cost;
  ranks.on_root([&] {
    const SweepPlan plan = plan_sweep(order, control);
    cost = judge_cost(PointRunner(plan, "", memory_bytes), open_points(plan, nullptr), cores);
  });
  return cost;
}

}  // namespace moa
