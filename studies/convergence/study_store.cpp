// The directory of a convergence study: a run for each variation, and convergence.json.
#include <algorithm>

#include "io/cases/case_io.hpp"
#include "io/files/files.hpp"
#include "io/files/formats.hpp"
#include "studies/batch/runs.hpp"
#include "studies/convergence/convergence.hpp"
#include "studies/store/result_json.hpp"

namespace moa {

void fields(JsonFields& f, MetricChange& one) {
  f.always("value", one.value);
  f.always("change", one.change);
  f.always("verdict", one.verdict);
}

void fields(JsonFields& f, MetricVerdict& judged) {
  f.always("verdict", judged.verdict);
  f.always("value", judged.value);
  f.always("error", judged.error);
  f.always("seed_spread", judged.seed_spread);
  f.always("tolerance", judged.tolerance);
  f.always("failing", judged.failing);
  f.always("variations", judged.variations);
}

void fields(JsonFields& f, MethodVerdict& judged) {
  f.always("converged", judged.converged);
  f.always("status", judged.status);
  f.always("spurious_mode", judged.spurious_mode);
  f.group("metrics", [&](JsonFields& metrics) {
    for (const Metric metric : metrics_that_are(MetricRole::compared)) {
      metrics.always(info_of(metric).key, judged.metrics[metric]);
    }
  });
  f.always("problems", judged.problems);
  f.always("warnings", judged.warnings);
  flag_fields(f, judged.flags);
  f.always(info_of(Metric::initial_amplitude).key, judged.initial_amplitude);
}

void fields(JsonFields& f, StudyVerdict& verdict) {
  f.derived("format", result_format);
  f.always("case", verdict.name);
  f.always("directory", verdict.directory);
  f.always("finished", verdict.finished);
  if (verdict.finished) {
    f.always("converged", verdict.converged);
    f.always("base_seeds", verdict.base_seeds);
    f.always("methods", verdict.methods);
    f.always("notes", verdict.notes);
  }
}

namespace {

namespace fs = std::filesystem;

DirectoryLock reopen_variation(const RunRequest& request, const Communicator& ranks) {
  DirectoryLock lock(request.directory, ranks);
  ranks.on_root([&] {
    const RunRequest stored = load_request(request.directory);
    check_same_run(stored.setup, request.setup);
    if (stored.seeds != request.seeds || !stored.has_same_methods(request)) {
      throw InputError(request.directory.string() +
                       ": --resume needs the --seeds and --method that the study began with");
    }
    store_cases(request);
  });
  return lock;
}

/// A verdict that is about to be outdated goes. A file of that name that is not Moa's stays.
void remove_old_verdict(const fs::path& file) {
  if (fs::exists(file) &&
      !Json::parse(read_text_file(file), nullptr, false).contains("base_seeds")) {
    refuse_foreign_file(file);
  }
  fs::remove(file);
}

std::vector<RunRequest> requests_of(const Study& study) {
  std::vector<RunRequest> requests(study.variations.size());
  std::ranges::transform(study.variations, requests.begin(), &Variation::request);
  return requests;
}

bool has_begun(const RunRequest& request, const Communicator& ranks) {
  return ranks.root_says([&] { return fs::exists(request.directory / "run.json"); });
}

/// All variations share the end of the base, so a base that may go on runs first. Returns its
/// times, or none after a stop.
std::optional<TimeOptions> settle_base(RunRequest base, const fs::path& verdict_file,
                                       bool overwrite, bool resume, const Communicator& ranks,
                                       const RunControl& control) {
  const bool resumes = resume && has_begun(base, ranks);
  if (resumes) {
    base.setup.time.end_s = load_request(base.directory).setup.time.end_s;
    ranks.barrier();  // every rank has read the stored case
  }
  const DirectoryLock lock =
      resumes ? reopen_variation(base, ranks) : start_run_directory(base, overwrite, ranks);
  ranks.on_root([&] { remove_old_verdict(verdict_file); });
  const Result result = run_requests({base}, plan_batch({base}, ranks), ranks, control).front();
  return result.finished ? std::optional(result.setup->time) : std::nullopt;
}

}  // namespace

Json to_json(const StudyVerdict& verdict) { return json_of(verdict); }

StudyVerdict run_study(const CaseOrder& order, bool resume, const Communicator& ranks,
                       const RunControl& control) {
  RunRequest request = read_request(order, ranks, control);
  const BatchPlan plan = plan_batch(requests_of(plan_study(request)), ranks);
  control.on_checked();
  if (order.directory.empty()) {
    request.directory = new_results_directory(request.setup.name + " convergence", ranks);
  }
  ranks.on_root([&] {
    refuse_unfit_out(request.directory, order.overwrite || resume,
                     ", or add --resume to go on with its study");
  });
  const fs::path file = request.directory / "convergence.json";
  const bool settles = request.setup.time.latest_end_s.has_value();
  if (settles) {
    const std::optional<TimeOptions> time =
        settle_base(plan_study(request).variations.front().request, file, order.overwrite, resume,
                    ranks, control);
    if (!time) {
      return {request.setup.name, request.directory.string()};
    }
    request.setup.time = *time;
  }
  const Study study = plan_study(request);
  const std::vector<RunRequest> requests = requests_of(study);
  std::vector<DirectoryLock> locks;
  for (const RunRequest& one : requests) {
    const bool resumes = resume || (settles && locks.empty());
    locks.push_back(resumes && has_begun(one, ranks)
                        ? reopen_variation(one, ranks)
                        : start_run_directory(one, order.overwrite, ranks));
  }
  ranks.on_root([&] { remove_old_verdict(file); });

  const std::vector<Result> results = run_requests(requests, plan, ranks, control);
  if (!std::ranges::all_of(results, &Result::finished)) {
    return {request.setup.name, request.directory.string()};
  }
  StudyVerdict verdict = judge_study(study, results);
  ranks.on_root([&] { write_text_file(file, pretty(to_json(verdict))); });
  return verdict;
}

}  // namespace moa
