#include "comparison/results/growth_error.hpp"

#include <fmt/format.h>

#include "simulation/setup/automatic_setup.hpp"
#include "theory/branches.hpp"

namespace moa {
namespace {

/// Shares of the growth rate: beyond the first a mode is unresolved, and beyond the second a fit
/// gets a warning.
constexpr double largest_mode_error = 0.03;
constexpr double largest_quiet_fit_error = 0.08;

/// Judges one seed of one method.
class GrowthJudge {
 public:
  GrowthJudge(const CaseTheory& run, const Method& method, const Expectation& expected,
              const MethodResult& seed)
      : run_(run), method_(method), expected_(expected), seed_(seed) {
    if (seed.strongest_mode) {
      const Vector3& k_per_cm = seed.strongest_mode->k_per_cm;
      own_theory_ = is_expected(k_per_cm) ? expected.mode : expected.root_at(k_per_cm);
    }
  }

  /// Whether the run grew by a mode that only the closure has.
  [[nodiscard]] bool is_spurious() const {
    if (expected_.closure.empty() || !seed_[Metric::growth_rate]) {
      return false;
    }
    const theory::LinearTheory& linear = run_.linear;
    if (!own_theory_ || !expected_.why_none.empty()) {
      return expected_.short_wave.unstable() &&
             (own_theory_ ? linear.is_short_wave(seed_.strongest_mode->k_per_cm)
                          : seed_[Metric::k_max] >
                                norm(linear.center_per_cm()) + linear.physical_radius_per_cm());
    }
    if (!own_theory_->unstable()) {
      return false;
    }
    const double own_per_s = own_theory_->growth_rate_per_s;
    const Vector3& k_per_cm = own_theory_->k_per_cm;
    const double share_of_gas =
        linear.multi_angle(k_per_cm, own_per_s / 2).growth_rate_per_s / own_per_s;
    // Beyond a shoulder, the closure's curve rises while that of the gas falls.
    if (own_per_s > (1 + largest_mode_error) * expected_.mode.growth_rate_per_s) {
      return share_of_gas < 0.8;
    }
    return share_of_gas < 0.5 && (linear.is_short_wave(k_per_cm) ||
                                  !theory::share_branch(linear, run_.leading.mode, *own_theory_));
  }

  [[nodiscard]] std::optional<GrowthSplit> split() const {
    if (!has_theory() || !own_theory_ || !own_theory_->known()) {
      return std::nullopt;
    }
    GrowthSplit split{seed_.strongest_mode->k_per_cm, own_theory_->growth_rate_per_s};
    split.mode_error_per_s = seed_.strongest_mode->growth_rate_per_s - split.theory_per_s;
    split.fit_bias_per_s =
        *seed_[Metric::growth_rate] - expected_.mode.growth_rate_per_s - split.mode_error_per_s;
    return split;
  }

  /// Why the grid is to blame. Empty if it is not.
  [[nodiscard]] std::string why_unresolved() const {
    if (!has_theory()) {
      return "";
    }
    const theory::Mode& own = own_theory_.value_or(expected_.mode);
    if (own.known() && !own.unstable()) {
      return fmt::format(
          "Linear theory has no growing mode where the run grows, so that growth comes from {}. {}",
          parts_of_grid(), advice());
    }
    if (!own_theory_ || !own.known()) {
      return std::abs(fit_error()) <= largest_mode_error
                 ? ""
                 : fmt::format(
                       "The growth rate is {:+.1f}% off linear theory, and no single mode rises "
                       "cleanly enough to tell why. {}",
                       100 * fit_error(), advice());
    }
    const double error = seed_.strongest_mode->growth_rate_per_s / own.growth_rate_per_s - 1;
    if (std::abs(error) <= largest_mode_error) {
      return "";
    }
    const std::string finding =
        fmt::format("The leading mode, at |k| = {:.3g} /cm, grows {:+.1f}% off", norm(own.k_per_cm),
                    100 * error);
    if (!expected_.closure.empty() && expected_.closure != run_.setup->moment.closure) {
      return fmt::format(
          "{} the theory of {}, which only stands in for that of its closure. `moa converge` tells "
          "whether the cells are to blame.",
          finding, expected_.closure);
    }
    return fmt::format("{} its own linear theory: {} do not resolve it. {}", finding,
                       parts_of_grid(), advice());
  }

  /// Whether the run is so far from theory that it shows some other instability altogether.
  [[nodiscard]] bool is_far_off() const {
    constexpr double largest_error = 0.25;
    const std::optional<GrowthSplit> parts = split();
    return parts ? std::abs(parts->mode_error_per_s) > largest_error * parts->theory_per_s
                 : has_theory() && !(std::abs(fit_error()) <= largest_error);
  }

  /// Empty if the fit is close to theory, or if its distance is the leading mode's own.
  [[nodiscard]] std::string explain_bias() const {
    const std::optional<GrowthSplit> parts = split();
    const double fastest_per_s = expected_.mode.growth_rate_per_s;
    if (!parts || is_far_off() ||
        std::abs(*parts->fit_bias_per_s) <= largest_quiet_fit_error * fastest_per_s) {
      return "";
    }
    const std::string finding =
        fmt::format("The fitted growth rate is {:+.0f}% off linear theory", 100 * fit_error());
    const double own_error = parts->mode_error_per_s / parts->theory_per_s;
    if (parts->theory_per_s > (1 - largest_mode_error) * fastest_per_s) {
      return fmt::format(
          "{}, but the leading mode alone only {:+.1f}%: the fit window also holds slower modes or "
          "the start of saturation. Lower {}metrics.fit_from and fit_to.",
          finding, 100 * own_error, run_.leading.by_vacuum ? "" : "perturbation.amplitude, and ");
    }
    return fmt::format(
        "{}, because a slower mode leads: that at |k| = {:.3g} /cm, which is {:+.1f}% off its own "
        "theory.{} Lower perturbation.amplitude, or average over --seeds.",
        finding, norm(parts->k_per_cm), 100 * own_error, describe_fastest_mode());
  }

 private:
  [[nodiscard]] bool has_theory() const {
    return expected_.why_none.empty() && expected_.mode.known() && seed_[Metric::growth_rate];
  }

  [[nodiscard]] bool is_expected(const Vector3& k_per_cm) const {
    return expected_.mode.unstable() &&
           norm(k_per_cm - expected_.mode.k_per_cm) <= 1e-6 * norm(k_per_cm);
  }

  [[nodiscard]] double fit_error() const {
    return *seed_[Metric::growth_rate] / expected_.mode.growth_rate_per_s - 1;
  }

  [[nodiscard]] std::string describe_fastest_mode() const {
    const std::optional<SingleMode>& fastest = seed_.fastest_mode;
    return fastest && is_expected(fastest->k_per_cm)
               ? fmt::format(
                     " The fastest mode, at |k| = {:.3g} /cm, is {:+.1f}% off.",
                     norm(fastest->k_per_cm),
                     100 * (fastest->growth_rate_per_s / expected_.mode.growth_rate_per_s - 1))
               : "";
  }

  [[nodiscard]] bool has_cells() const { return make_grid(*run_.setup).dimensions() > 0; }

  [[nodiscard]] std::string parts_of_grid() const {
    return fmt::format("the {}{}", has_cells() ? "cells" : "steps",
                       method_.has_directions ? " or the directions" : "");
  }

  [[nodiscard]] std::string advice() const {
    constexpr double fewest_e_folds_before_fit = 3;
    const Case& setup = *run_.setup;
    if (seed_.fit_window_s && !run_.leading.by_vacuum &&
        seed_.fit_window_s->front() * *seed_[Metric::growth_rate] < fewest_e_folds_before_fit) {
      return "The linear phase is also very short: first lower perturbation.amplitude.";
    }
    return fmt::format("{}{}. `moa converge` tests that.",
                       has_cells() ? "Raise " + advice_on_cells(setup) : "Lower time.step_scale",
                       method_.has_directions ? ", or raise " + advice_on_directions(setup) : "");
  }

  const CaseTheory& run_;
  const Method& method_;
  const Expectation& expected_;
  const MethodResult& seed_;
  std::optional<theory::Mode> own_theory_;  // at the leading mode's wavevector
};

Flag spurious_flag(const Expectation& expected) {
  return {FlagKind::spurious_mode, metrics_that_are(MetricRole::compared),
          fmt::format("The measured growth is that of a spurious mode of the {} closure, so the "
                      "metrics do not describe the physical instability. More cells make it "
                      "worse: try another moment.closure.",
                      expected.closure)};
}

std::optional<Flag> flag_of_growth(const GrowthJudge& judge, const Expectation& expected) {
  if (judge.is_spurious()) {
    return spurious_flag(expected);
  }
  const std::string reason = judge.why_unresolved();
  if (reason.empty()) {
    return std::nullopt;
  }
  const std::vector of_growth{Metric::growth_rate, Metric::k_max, Metric::saturation_time};
  return Flag{FlagKind::unresolved,
              judge.is_far_off() ? metrics_that_are(MetricRole::compared) : of_growth, reason};
}

/// One reason for a kind of flag on the growth rate is enough: theory's own, or the first seed's.
void raise_once(const Flag& flag, Metrics& metrics) {
  if (std::ranges::count(flags_on(metrics.flags, {Metric::growth_rate}), flag.kind, &Flag::kind) ==
      0) {
    metrics.raise(flag);
  }
}

/// None unless every seed has one.
std::optional<GrowthSplit> mean_split(const std::vector<std::optional<GrowthSplit>>& splits) {
  if (!std::ranges::all_of(splits, [](const auto& split) { return split.has_value(); })) {
    return std::nullopt;
  }
  const auto count = static_cast<double>(splits.size());
  GrowthSplit mean{splits.front()->k_per_cm, splits.front()->theory_per_s, 0, 0};
  for (const std::optional<GrowthSplit>& split : splits) {
    mean.mode_error_per_s += split->mode_error_per_s / count;
    *mean.fit_bias_per_s += *split->fit_bias_per_s / count;
  }
  return mean;
}

}  // namespace

GrowthJudgement judge_growth(const CaseTheory& run, const Method& method,
                             const Expectation& expected, MethodResult& measured) {
  std::vector<std::optional<GrowthSplit>> splits;
  std::string bias;
  const std::span seeds =
      measured.runs.empty() ? std::span(&measured, 1) : std::span(measured.runs);
  for (MethodResult& seed : seeds) {
    const GrowthJudge judge(run, method, expected, seed);
    splits.push_back(judge.split());
    bias = bias.empty() ? judge.explain_bias() : bias;
    if (const std::optional<Flag> flag = flag_of_growth(judge, expected)) {
      raise_once(*flag, seed);
      raise_once(*flag, measured);
    }
  }
  GrowthJudgement judged{mean_split(splits), measured.has_flag(FlagKind::spurious_mode)};
  if (judged.spurious && judged.split) {
    judged.split->fit_bias_per_s.reset();
  } else if (!judged.spurious && !bias.empty()) {
    add_once(measured.warnings, bias);
  }
  return judged;
}

}  // namespace moa
