// Runs against their linear theories. The difference between a closure's run and the PIC's splits
// as
//
//   moment − PIC = closure error + numerical error of moment − numerical error of PIC
#pragma once

#include "comparison/results/growth_error.hpp"
#include "core/base/by_name.hpp"
#include "theory/local_theory.hpp"

namespace moa {

/// The spurious branch of a closure, on a run's grid.
struct ShortWaves {
  std::string closure;
  theory::Mode fastest{};
  bool outgrow_physical_mode = false;
  bool measured = false;  // whether the run's growth is theirs
};

struct MethodTheory {
  theory::Mode mode{};
  std::string why_none{};  // if given, `mode` does not count
  MetricValues numerical_error{};
  std::optional<GrowthSplit> split{};  // of the growth rate's
  std::optional<ShortWaves> short_waves{};

  [[nodiscard]] MetricValues values() const {
    return why_none.empty() ? metrics_of(mode) : MetricValues();
  }
};

struct RunTheory {
  bool crossing = false;
  ByName<MethodTheory> methods{};  // those that have a theory of their own
  /// The closure's theory minus multi-angle theory, if a closure ran beside another method.
  std::optional<MetricValues> closure_error{};
  std::string why_no_closure_error{};  // if its values are null because the modes do not pair
  std::vector<std::string> notes{};
  std::vector<LocalMode> profile{};  // if the gas varies. The rest is then of its fastest place
};

/// Also adds theory's warnings and flags to the methods. None without self-interaction.
std::optional<RunTheory> compare_with_theory(const Case& setup, ByName<MethodResult>& methods);

}  // namespace moa
