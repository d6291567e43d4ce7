// The result of a case: its methods side by side, with their theories and where they came from.
#pragma once

#include "comparison/results/run_theory.hpp"
#include "methods/moment/plugins.hpp"

namespace moa {

inline constexpr int most_seeds = 10000;

/// What a run of Emu has in place of a method of Moa's.
inline constexpr const char* emu_method_name = "emu";

struct Result {
  std::string name;
  std::string directory{};
  bool finished = true;
  int seeds = 1;
  ByName<MethodResult> methods{};  // without those that have not started
  std::string reference{};         // empty for the default
  std::optional<RunTheory> theory{};
  std::string automatic_setup{};
  std::optional<PluginRecord> plugin{};
  std::optional<Published> published{};
  std::string moa_version{};
  std::string moa_commit{};
  std::optional<Case>
      setup{};          // none for some imported runs, and for a case that could not be read
  std::string error{};  // why a case of a table has no methods

  /// The method that differences are taken against.
  [[nodiscard]] std::string reference_name() const;

  /// Each other method minus the reference. Empty if the reference is not among the methods.
  [[nodiscard]] ByName<MetricValues> differences() const;

  /// The flags on a metric of this method or of the reference.
  [[nodiscard]] std::vector<Flag> flags_of_difference(const std::string& method,
                                                      Metric metric) const;

  /// For choosing units: the fastest measured growth, or without one, a rate that suits the run's
  /// length. 0 if there is neither.
  [[nodiscard]] double typical_rate_per_s() const;

  /// Null if the method has no theory of its own.
  [[nodiscard]] const MethodTheory* theory_of(const std::string& method) const {
    return theory ? theory->methods.find(method) : nullptr;
  }
};

/// With the case and this version of Moa, and nothing else yet.
Result empty_result(const Case& setup);

/// `seeds[i]` has the methods that have started for the i-th seed.
Result combine_results(const Case& setup, const std::vector<std::string>& methods,
                       const std::vector<ByName<MethodResult>>& seeds);

}  // namespace moa
