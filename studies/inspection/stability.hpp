// The report of `moa stability`.
#pragma once

#include <string>

#include "io/files/json.hpp"
#include "theory/local_theory.hpp"

namespace moa {

/// The fastest mode of one theory.
struct FastestMode : theory::Mode {
  std::string reason{};  // why it is not known
  std::string pair{};    // where it is the fastest of several flavor pairs
};

struct MomentStability {
  FastestMode fastest;
  FastestMode short_wave;
  std::string closure;
  bool misses_instability = false;
  /// What a closure error sets against the multi-angle mode. None if it is on another branch.
  std::optional<theory::Mode> counterpart{};
};

struct PairStability {
  std::string pair;
  bool crossing = false;
  bool analytic_test = false;
  double crossing_depth = 0;
  FastestMode multi_angle{};
  MomentStability moment{};
  /// Of multi-angle theory and of the moments, where slow modes may grow at k = 0.
  std::optional<std::array<theory::Mode, 2>> homogeneous{};
};

struct StabilityReport {
  std::string name;
  std::string search{};  // which wavevectors
  std::vector<PairStability> pairs{};
  PairStability overall{};  // the deepest crossing and the fastest modes of all pairs
  bool stationary = true;
  std::optional<double> box_survival{};
  std::vector<std::string> notes{};
  LocalTheory local{};  // with open faces or a profile. The rest is then of its fastest place

  [[nodiscard]] bool has_failed_search() const;
};

/// The crossing test and both theories' fastest modes among `wavevectors`.
StabilityReport stability_report(const Case& setup, const theory::Wavevectors& wavevectors);

Json to_json(const StabilityReport& report);
std::string format_stability(const StabilityReport& report);

/// Ω of both theories as CSV: along the axis if there is one, and if there are three, along the
/// line from k = 0 through the report's fastest mode. A failed search leaves its fields empty.
std::string stability_curves(const Case& setup, const theory::Wavevectors& wavevectors,
                             const StabilityReport& report);

}  // namespace moa
