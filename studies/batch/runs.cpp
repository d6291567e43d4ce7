#include "studies/batch/runs.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "comparison/metrics/measured_dispersion.hpp"
#include "core/compute/side_by_side.hpp"
#include "io/cases/case_io.hpp"
#include "io/files/files.hpp"
#include "simulation/output/run_files.hpp"
#include "simulation/setup/run_plan.hpp"
#include "studies/batch/extension.hpp"
#include "studies/store/later_metrics.hpp"
#include "studies/store/result_json.hpp"

namespace moa {
namespace {

struct Member {
  const RunRequest* request;
  int number;
};

/// Of a team's ranks, as many as the method's grid can take.
int usable_ranks(const Case& setup, const Method& method, int team_size) {
  if (team_size == 1 || !method.takes_steps()) {
    return 1;
  }
  const Grid grid = method.needs(Problem(setup), 1).grid;
  while (!split_ranks(grid, team_size)) {
    --team_size;
  }
  return team_size;
}

/// Returns the memory that the largest run needs on a rank. A run that is `alone` must use its
/// team.
double check_runs(const std::vector<RunRequest>& requests, bool alone, int team_size,
                  double bytes_per_rank) {
  double largest_bytes = 1;
  for (const RunRequest& request : requests) {
    for (const std::string& name : solvers_among(request.methods)) {
      const Method& method = method_named(name);
      const RunPlan plan =
          plan_run(request.setup, method,
                   alone ? team_size : usable_ranks(request.setup, method, team_size));
      refuse_if_too_large(request.setup, method, plan, bytes_per_rank);
      largest_bytes = std::max(largest_bytes, plan.peak_bytes_per_rank);
    }
  }
  return largest_bytes;
}

/// Shows a run's progress, and stops it when the control says so.
class ControlObserver final : public Observer {
 public:
  ControlObserver(const RunControl& control, std::string label)
      : control_(control), label_(std::move(label)) {}

  void on_start(LiveRun& run) override { show_progress(run); }
  void on_end(const LiveRun& run, Ending /*ending*/) override { show_progress(run); }
  Request poll(const LiveRun& run) override {
    show_progress(run);
    return control_.stop_requested() ? Request::stop : Request::nothing;
  }

 private:
  void show_progress(const LiveRun& run) const {
    if (run.ranks().is_root() && is_leading_job()) {
      control_.progress(
          label_, run.at_end() ? 1 : run.solver.clock().time_s() / run.setup.time.end_s.value());
    }
  }

  const RunControl& control_;
  std::string label_;
};

/// From the last good checkpoint, if there is one.
MethodResult run_into_files(const Case& setup, const Method& method, const MethodFiles& files,
                            const Communicator& ranks, const std::vector<Observer*>& observers) {
  try {
    const RunRecord record = simulate(setup, method, observers, ranks);
    ranks.on_root(
        [&] { write_text_file(files.dispersion, dispersion_csv(setup, record.history)); });
    return result_of_run(setup, record);
  } catch (const NonFiniteError& error) {
    throw NonFiniteError(
        fmt::format("{}. The samples up to then are in {}", error.what(), files.series.string()));
  }
}

/// What a method has stored. It counts as finished only for this very case.
std::optional<MethodResult> earlier_result(const Case& setup,
                                           const std::filesystem::path& directory,
                                           const std::string& method) {
  std::optional<StoredMethod> stored = read_method(MethodFiles(directory, method).result);
  if (!stored) {
    return std::nullopt;
  }
  check_same_run(stored->setup, setup);
  stored->result.finished = stored->result.finished && case_text(stored->setup) == case_text(setup);
  add_later_metrics(stored->setup, directory, method, stored->result);
  return stored->result;
}

/// Runs the methods of one seed. Only the team's root is sure to get their results.
ByName<MethodResult> run_member(const Member& member, const BatchJob& job, Observer* observer) {
  const RunRequest& request = *member.request;
  Case setup = request.member_case(member.number);
  const bool may_go_on = std::exchange(setup.time.latest_end_s, std::nullopt).has_value();
  const std::string which_seed =
      request.seeds > 1 ? fmt::format(", seed {} of {}", member.number + 1, request.seeds) : "";
  ByName<MethodResult> results;
  for (const std::string& name : request.methods) {
    const Method& method = method_named(name);
    const MethodFiles files(request.member_directory(member.number), name);
    const bool finished = job.team.root_says([&] {
      const std::optional<MethodResult> earlier =
          earlier_result(setup, request.member_directory(member.number), name);
      return earlier && (results[name] = *earlier).finished;
    });
    if (finished || (method.takes_steps() && !job.may_start())) {
      continue;
    }
    const bool takes_part = job.team.rank() < usable_ranks(setup, method, job.team.size());
    const Communicator ranks = job.team.split(takes_part ? 0 : 1);
    if (!takes_part) {
      continue;
    }
    RunFiles output(files, job.control.notify, may_go_on);
    ControlObserver control(job.control, name + which_seed);
    std::vector<Observer*> observers{&output, &control, observer};
    std::erase(observers, nullptr);
    results[name] = method.takes_steps() ? run_into_files(setup, method, files, ranks, observers)
                                         : evaluate(setup, method);
    ranks.on_root([&] { store_method(files.result, {setup, results[name]}); });
  }
  return results;
}

/// Runs each request up to its present end.
std::vector<Result> run_round(const std::vector<RunRequest*>& requests, const BatchPlan& plan,
                              const Communicator& ranks, const RunControl& control,
                              Observer* observer) {
  std::vector<Member> members;
  for (const RunRequest* request : requests) {
    for (int number = 0; number < request->seeds; ++number) {
      members.push_back({request, number});
    }
  }
  const std::vector<ByName<MethodResult>> seeds = run_batch<ByName<MethodResult>>(
      static_cast<int>(members.size()), plan, ranks, control,
      [&](const BatchJob& job) { return run_member(members[job.number], job, observer); });
  std::vector<Result> results;
  auto first = seeds.begin();
  for (const RunRequest* request : requests) {
    results.push_back(result_of_request(*request, {first, first + request->seeds}));
    first += request->seeds;
  }
  return results;
}

/// Either moves the request's end and returns true, or stores its result.
bool goes_on(RunRequest& request, Result& result, const Communicator& ranks,
             const RunControl& control) {
  TimeOptions& time = request.setup.time;
  if (result.finished && time.latest_end_s) {
    if (const std::optional<double> end_s = later_end_s(request, result)) {
      time.end_s = end_s;
      ranks.on_root([&] {
        control.announce(fmt::format("{} has not settled, so it goes on until {:.3g} s",
                                     request.setup.name, *end_s));
        store_cases(request);
      });
      return true;
    }
    time.latest_end_s.reset();
    result.setup = request.setup;
    ranks.on_root([&] { store_final_end(request); });
  }
  ranks.on_root([&] { store_result(request.directory, result); });
  return false;
}

}  // namespace

BatchPlan plan_batch(const std::vector<RunRequest>& requests, const Communicator& ranks) {
  const auto runs = std::transform_reduce(requests.begin(), requests.end(), 0, std::plus<>(),
                                          std::mem_fn(&RunRequest::seeds));
  const double bytes_per_rank = memory_per_rank(ranks);
  for (int teams = std::min(ranks.size(), runs); teams > 1; teams /= 2) {
    try {
      check_runs(requests, false, ranks.size() / teams, bytes_per_rank);
      return {.teams = teams};
    } catch (const InputError&) {
      continue;  // larger teams may have the memory; any other error shows again below
    }
  }
  const double fitting =
      bytes_per_rank / 2 / check_runs(requests, runs == 1, ranks.size(), bytes_per_rank);
  return {.workers = ranks.size() > 1
                         ? 1
                         : static_cast<int>(std::clamp<double>(fitting, 1, omp_get_max_threads()))};
}

std::vector<Result> run_requests(std::vector<RunRequest> requests, const BatchPlan& plan,
                                 const Communicator& ranks, const RunControl& control,
                                 Observer* observer) {
  ranks.on_root([&] { std::ranges::for_each(requests, check_same_plugin); });
  std::vector<Result> results(requests.size());
  std::vector<RunRequest*> open(requests.size());
  std::iota(open.begin(), open.end(), requests.data());
  while (!open.empty()) {
    const std::vector<RunRequest*> running = std::exchange(open, {});
    std::vector<Result> found = run_round(running, plan, ranks, control, observer);
    for (std::size_t i = 0; i < running.size(); ++i) {
      if (goes_on(*running[i], found[i], ranks, control)) {
        open.push_back(running[i]);
      } else {
        results[running[i] - requests.data()] = std::move(found[i]);
      }
    }
  }
  return results;
}

}  // namespace moa
