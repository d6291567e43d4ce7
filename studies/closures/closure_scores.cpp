#include "studies/closures/closure_scores.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "io/files/json.hpp"
#include "studies/inspection/stability.hpp"
#include "theory/branches.hpp"

namespace moa {
namespace {

theory::Wavevectors along_grid_axes(const Case& setup) {
  const Grid grid = make_grid(setup);
  theory::Wavevectors span;
  for (int axis = 0; axis < 3; ++axis) {
    if (grid.active(axis)) {
      span.axes.push_back(theory::Wavevectors::all().axes[axis]);
    }
  }
  return span;
}

/// None unless both are known, and the second is not zero.
std::optional<double> relative_error_of(std::optional<double> value, std::optional<double> wanted) {
  return value && wanted && *wanted != 0 ? std::optional(*value / *wanted - 1) : std::nullopt;
}

/// One metric's error in units of its goal. If the PIC is stable, a closure's growth is a miss.
double distance_of(std::optional<double> error, bool either_has_value, double goal) {
  if (error) {
    return std::min(std::abs(*error) / goal, largest_distance);
  }
  return either_has_value ? largest_distance : 0;
}

RunScore score_against(const ScoredRun& run, const ScoredRun& pic) {
  constexpr Metric growth = Metric::growth_rate;
  constexpr Metric asymptote = Metric::asymptotic_survival;
  RunScore score{relative_error_of(run[growth], pic[growth]),
                 difference_of(run.values, pic.values)[asymptote]};
  if (!run.reason.empty()) {
    score.distance = largest_distance;
    return score;
  }
  // A PIC run that ends too early for an asymptote says nothing against a closure that has one.
  const bool asymptote_counts = pic[asymptote] || pic.status == Status::stable;
  const double of_growth = distance_of(score.growth_error, run[growth] || pic[growth], growth_goal);
  const double of_asymptote =
      asymptote_counts
          ? distance_of(score.asymptote_error, run[asymptote] || pic[asymptote], asymptote_goal)
          : 0;
  score.distance = (of_growth + of_asymptote) / 2;
  score.meets_goal = asymptote_counts && of_growth <= 1 && of_asymptote <= 1;
  return score;
}

}  // namespace

std::string CaseScores::scheme() const {
  const Json keys = Json::parse(moment_keys, nullptr, false);
  return keys.contains("scheme") && keys["scheme"].is_string() ? keys["scheme"].get<std::string>()
                                                               : "invariant";
}

bool CaseScores::lacks_runs() const {
  return std::ranges::any_of(
      closures, [](const auto& entry) { return entry.second.status == Status::not_run; });
}

ScoredRun without_run(Status status, const std::string& reason) {
  return {{Metrics::none(status, reason), false}, reason};
}

void add_pressure_scores(const Case& setup, const PressureSamples& samples, ScoredRun& run) {
  bool finite = true;
  run.pressure.emplace();
  for (std::size_t phase = 0; phase < phase_names.size(); ++phase) {
    PressureError& error = (*run.pressure)[phase] = pressure_error(setup, samples.phases[phase]);
    for (std::optional<double>* part : {&error.diagonal, &error.coherent}) {
      if (!std::isfinite(part->value_or(0))) {
        finite = false;
        part->reset();
      }
    }
  }
  run.values[Metric::pressure_error] = run.pressure->front().coherent;
  const std::string not_finite = "pressure" + plugin_phrase(setup) + " is NaN on the PIC's moments";
  if (!finite) {
    run.warnings.push_back("The " + not_finite + ".");
  }
  if (!run[Metric::pressure_error]) {
    run.null_reasons[Metric::pressure_error] =
        samples.phases[0].empty() ? "the PIC's run has no growth phase" : "the " + not_finite;
  }
}

theory::Mode multi_angle_score(const Case& setup) {
  return stability_report(setup, along_grid_axes(setup)).overall.multi_angle;
}

TheoryScore theory_score(const Case& setup, const theory::Mode& multi_angle) {
  const MomentStability moment = stability_report(setup, along_grid_axes(setup)).overall.moment;
  const auto error_in = [&](Metric metric) {
    return moment.counterpart ? relative_error_of(metrics_of(*moment.counterpart)[metric],
                                                  metrics_of(multi_angle)[metric])
                              : std::nullopt;
  };
  TheoryScore score{moment.fastest, error_in(Metric::growth_rate), error_in(Metric::k_max),
                    moment.closure};
  if (!moment.counterpart) {
    score.why_no_error = theory::off_branch_reason(multi_angle, moment.fastest);
  }
  if (make_grid(setup).dimensions() > 0) {
    score.short_wave = moment.short_wave;
  }
  return score;
}

void add_distances(CaseScores& scores) {
  if (scores.lacks_runs()) {
    return;
  }
  std::vector<double> distances;
  for (auto& [name, run] : scores.closures) {
    run.score = score_against(run, scores.pic);
    distances.push_back(run.score->distance);
  }
  for (auto& [name, run] : scores.closures) {
    const double own = run.score->distance;
    run.score->rank = 1 + static_cast<int>(std::ranges::count_if(
                              distances, [&](double other) { return other < own; }));
  }
}

}  // namespace moa
