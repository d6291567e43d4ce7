// Why a run's growth rate is not that of its theory's fastest mode. The difference has two parts:
//
//   fit − theory = (leading mode − theory at its wavevector) + bias of the fit
//
// Only the first is the grid's fault. The second comes from slower modes, which the noise happened
// to favor or which still count in the fit window.
#pragma once

#include "comparison/results/method_result.hpp"

namespace moa {

/// With several seeds, the errors are their means and the mode is the first seed's.
struct GrowthSplit {
  Vector3 k_per_cm{};
  double theory_per_s = 0;  // at that wavevector
  double mode_error_per_s = 0;
  std::optional<double> fit_bias_per_s{};  // none if the leading mode is spurious
};

struct GrowthJudgement {
  std::optional<GrowthSplit> split{};
  bool spurious = false;
};

/// Raises `spurious_mode` or `unresolved` on each seed that earns it and on their mean, and warns
/// of a biased fit.
GrowthJudgement judge_growth(const CaseTheory& run, const Method& method,
                             const Expectation& expected, MethodResult& measured);

}  // namespace moa
