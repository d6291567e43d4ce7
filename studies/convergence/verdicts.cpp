// The verdicts of a convergence study.
#include <fmt/format.h>

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <span>

#include "studies/convergence/convergence.hpp"

namespace moa {
namespace {

/// One method's result in one variation.
struct Trial {
  std::string name;
  const MethodResult* found;
  const MethodTheory* theory;
  int seeds;
};

/// How far two means of so many seeds can differ by chance, at 95% confidence.
double chance_difference(double spread, int base_seeds, int other_seeds) {
  if (base_seeds < 2) {
    return 0;
  }
  return boost::math::quantile(boost::math::students_t(base_seeds - 1), 0.975) * spread *
         std::sqrt(1.0 / base_seeds + 1.0 / other_seeds);
}

/// Richardson's estimate of the error that the cells leave. If finer cells divide it by r, then
///
///   error = |change on finer cells| r / (r − 1)
///
/// The high-order schemes are taken to be of fourth order. For the others, r is the ratio of the
/// changes on coarser and on finer cells, held between those of first and second order.
double cell_error(double coarser_change, double finer_change, const Study& study) {
  const double measured =
      finer_change == 0 ? 2 : std::clamp(-coarser_change / finer_change, 2.0, 4.0);
  const double ratio = study.high_order ? std::pow(study.refinement(), 4) : measured;
  return std::abs(finer_change) * ratio / (ratio - 1);
}

MetricChange judge_change(Metric metric, double tolerance, const Trial& base, const Trial& trial) {
  const std::optional<double> before = (*base.found)[metric];
  MetricChange judged{(*trial.found)[metric]};
  if (!before || !judged.value) {
    // That a longer run measures more says nothing against what the base did measure.
    const bool differs = before || (judged.value && trial.name != longer_run);
    judged.verdict = differs ? Verdict::not_converged : Verdict::not_measured;
    return judged;
  }
  double noise = chance_difference(base.found->spread[metric].value_or(0), base.seeds, trial.seeds);
  if (metric == Metric::k_max) {
    // Whatever the seeds did, k_max can hop to the next mode of the box.
    noise = std::max(noise, 2 * (*trial.found)[Metric::k_max_error].value_or(0));
  } else if (metric == Metric::growth_rate) {
    // A resolved growth rate hardly depends on the seed, so a wide spread is no excuse for it.
    noise = std::min(noise, tolerance);
  }
  judged.change = *judged.value - *before;
  if (std::abs(*judged.change) <= tolerance) {
    judged.verdict = Verdict::converged;
  } else {
    judged.verdict = std::abs(*judged.change) <= tolerance + noise ? Verdict::within_seed_noise
                                                                   : Verdict::not_converged;
  }
  return judged;
}

MetricVerdict judge_metric(Metric metric, const std::vector<Trial>& trials, const Study& study) {
  const Trial& base = trials.front();
  const MetricInfo& info = info_of(metric);
  MetricVerdict judged{.value = (*base.found)[metric]};
  const double spread = base.found->spread[metric].value_or(0);
  const double tolerance =
      info.tolerance * (info.tolerance_is_relative ? std::abs(judged.value.value_or(0)) : 1);
  double error = spread / std::sqrt(base.seeds);
  double coarser_change = 0;
  for (const Trial& trial : std::span(trials).subspan(1)) {
    const MetricChange& one = judged.variations[trial.name] =
        judge_change(metric, tolerance, base, trial);
    const double change = one.change.value_or(0);
    // Coarser cells that fail say nothing against the case's own, if finer ones agree with those.
    if (trial.name == coarser_cells) {
      coarser_change = change;
      continue;
    }
    judged.verdict = std::max(judged.verdict, one.verdict);
    if (one.verdict == Verdict::not_converged) {
      judged.failing.push_back(trial.name);
    }
    error = std::max(error, trial.name == finer_cells ? cell_error(coarser_change, change, study)
                                                      : std::abs(change));
  }
  if (judged.value) {
    judged.error = error;
    judged.seed_spread = spread;
    judged.tolerance = tolerance;
  }
  return judged;
}

/// Agreement between grids does not clear a run whose fastest mode is an artefact.
std::string spurious_mode_problem(const std::vector<Trial>& trials) {
  for (const Trial& trial : trials) {
    if (trial.theory == nullptr || !trial.theory->short_waves) {
      continue;
    }
    const ShortWaves& waves = *trial.theory->short_waves;
    if (waves.measured || (&trial == &trials.front() && waves.outgrow_physical_mode)) {
      return fmt::format(
          "In the {} run, a spurious short-wave mode of the {} closure {}. Finer cells cannot cure "
          "that.",
          trial.name, waves.closure,
          waves.measured ? "is the one that grows" : "is the fastest that the grid resolves");
    }
  }
  return "";
}

std::vector<std::string> status_problems(const std::vector<Trial>& trials) {
  const Trial& base = trials.front();
  const Status status = base.found->status;
  std::vector<std::string> problems;
  if (status == Status::growing) {
    problems.emplace_back("The base run ends before saturation. Raise time.end_s.");
  }
  if (status == Status::unknown) {
    problems.emplace_back("The method has no answer for this case.");
  }
  if (status == Status::stable && base.theory != nullptr && base.theory->values()[Metric::k_max]) {
    problems.emplace_back("The base run is stable, but its linear theory is not.");
  }
  for (const Trial& trial : trials) {
    if (trial.found->status != status && trial.name != coarser_cells) {
      problems.push_back(fmt::format("The base run is {}, but the {} run is {}.",
                                     name_of_enum(status), trial.name,
                                     name_of_enum(trial.found->status)));
    }
  }
  return problems;
}

MethodVerdict judge_method(const std::string& method, const Study& study,
                           const std::vector<Result>& results) {
  std::vector<Trial> trials;
  for (std::size_t i = 0; i < results.size(); ++i) {
    if (const MethodResult* found = results[i].methods.find(method)) {
      trials.push_back({study.variations[i].name, found, results[i].theory_of(method),
                        study.variations[i].request.seeds});
    }
  }
  const MethodResult& base = *trials.front().found;
  MethodVerdict judged{.status = base.status,
                       .problems = status_problems(trials),
                       .warnings = base.warnings,
                       .flags = base.flags,
                       .initial_amplitude = base[Metric::initial_amplitude]};
  for (const FlagKind kind : {FlagKind::not_settled, FlagKind::unresolved}) {
    if (base.has_flag(kind)) {
      judged.problems.push_back(fmt::format("The base run is flagged {}.", name_of_enum(kind)));
    }
  }
  if (const std::string spurious = spurious_mode_problem(trials); !spurious.empty()) {
    judged.spurious_mode = true;
    judged.problems.insert(judged.problems.begin(), spurious);
  }
  judged.converged = judged.problems.empty();
  for (const Metric metric : metrics_that_are(MetricRole::compared)) {
    judged.metrics[metric] = judge_metric(metric, trials, study);
    judged.converged = judged.converged && judged.metrics[metric].failing.empty();
  }
  return judged;
}

}  // namespace

StudyVerdict judge_study(const Study& study, const std::vector<Result>& results) {
  const RunRequest& base = study.variations.front().request;
  StudyVerdict verdict{.name = base.setup.name,
                       .directory = base.directory.parent_path().string(),
                       .finished = true,
                       .converged = true,
                       .base_seeds = base.seeds,
                       .notes = study.notes};
  for (const std::string& method : base.methods) {
    verdict.methods[method] = judge_method(method, study, results);
    verdict.converged = verdict.converged && verdict.methods[method].converged;
  }
  if (!results.front().automatic_setup.empty()) {
    verdict.notes.push_back(results.front().automatic_setup);
  }
  return verdict;
}

}  // namespace moa
