// What a method says about a case, whether it was measured on samples or follows from a formula.
#pragma once

#include "core/base/by_name.hpp"
#include "methods/interface/final_state.hpp"
#include "methods/interface/flags.hpp"
#include "methods/interface/transport.hpp"
#include "theory/dispersion_relation.hpp"

namespace moa {

enum class Status : std::uint8_t {
  // of a run
  saturated,
  growing,
  stable,
  oscillating,
  // of a method that takes no steps, which may also say `stable`
  unstable,
  unknown,
  // of a closure that has no run to be scored on
  blew_up,
  refused,
  not_run,
};

constexpr auto names_of(Status /*tag*/) {
  return std::array{"saturated", "growing", "stable",  "oscillating", "unstable",
                    "unknown",   "blew_up", "refused", "not_run"};
}

inline constexpr const char* no_electron_neutrinos =
    "it is relative to the initial N_ee, which is zero";

struct Metrics {
  Status status = Status::unknown;
  /// A metric that the method cannot support has a reason in place of a value.
  MetricValues values{};
  PerMetric<std::string> null_reasons{};
  std::optional<std::array<double, 2>> fit_window_s{};
  std::vector<std::string> warnings{};  // also the reason of each flag
  std::vector<Flag> flags{};
  /// The flags on the asymptotic survival hold for it too.
  std::optional<GasState> final_state{};
  std::string why_no_final_state{};
  std::optional<Transport> transport{};  // of a run in a box with open faces or a profile

  /// With no value, and one reason for that.
  static Metrics none(Status status, const std::string& reason) {
    Metrics metrics{status};
    for (const Metric metric : metrics_that_are(MetricRole::measured)) {
      metrics.null_reasons[metric] = reason;
    }
    metrics.why_no_final_state = reason;
    return metrics;
  }

  /// Also sets the survival, if the gas began with electron neutrinos.
  void set_final_state(const Case& setup, const GasMoments& gas) {
    final_state = state_of(gas, setup.flavors);
    why_no_final_state.clear();
    if (const double electrons = setup.density_per_cm3(neutrino, 0); electrons > 0) {
      set(Metric::asymptotic_survival, gas[neutrino][0].density_per_cm3 / electrons);
    } else {
      null_reasons[Metric::asymptotic_survival] = no_electron_neutrinos;
    }
  }

  [[nodiscard]] std::optional<double> operator[](Metric metric) const { return values[metric]; }

  void set(Metric metric, double value) {
    values[metric] = value;
    null_reasons[metric].clear();
  }

  /// Leaves the warnings alone, as those of a stored result must be.
  void add_flag(const Flag& flag) {
    if (std::ranges::count(flags, flag.reason, &Flag::reason) == 0) {
      flags.push_back(flag);
    }
  }

  void raise(const Flag& flag) {
    add_flag(flag);
    add_once(warnings, flag.reason);
  }

  [[nodiscard]] bool has_flag(FlagKind kind) const {
    return std::ranges::count(flags, kind, &Flag::kind) > 0;
  }

  [[nodiscard]] std::string marks_on(Metric metric) const {
    return marks_of(flags_on(flags, {metric}));
  }

  /// The warnings that are no flag's reason.
  [[nodiscard]] std::vector<std::string> other_warnings() const {
    std::vector<std::string> others = warnings;
    for (const Flag& flag : flags) {
      std::erase(others, flag.reason);
    }
    return others;
  }

  [[nodiscard]] std::vector<std::string> reasons_and_warnings() const {
    std::vector<std::string> all = warnings;
    for (const Flag& flag : flags) {
      add_once(all, flag.reason);
    }
    return all;
  }
};

/// A mode's growth rate if it is known, and its k_max if it grows.
inline MetricValues metrics_of(const theory::Mode& mode) {
  MetricValues values;
  if (mode.known()) {
    values[Metric::growth_rate] = mode.growth_rate_per_s;
  }
  if (mode.unstable()) {
    values[Metric::k_max] = norm(mode.k_per_cm);
  }
  return values;
}

}  // namespace moa
