#include "comparison/results/result.hpp"

#include <algorithm>

#include "comparison/metrics/settling.hpp"
#include "core/base/version.hpp"
#include "methods/registry.hpp"
#include "simulation/setup/automatic_setup.hpp"

namespace moa {

std::string Result::reference_name() const {
  return reference.empty() ? default_reference() : reference;
}

ByName<MetricValues> Result::differences() const {
  ByName<MetricValues> all;
  const MethodResult* base = methods.find(reference_name());
  for (const auto& [method, found] : methods) {
    if (base != nullptr && &found != base) {
      all[method] = difference_of(found.values, base->values);
    }
  }
  return all;
}

std::vector<Flag> Result::flags_of_difference(const std::string& method, Metric metric) const {
  std::vector<Flag> flags;
  for (const std::string& either : {method, reference_name()}) {
    if (const MethodResult* found = methods.find(either)) {
      std::ranges::copy(flags_on(found->flags, {metric}), std::back_inserter(flags));
    }
  }
  return flags;
}

double Result::typical_rate_per_s() const {
  constexpr double e_folds_in_a_run = 50;
  double fastest_per_s = 0;
  for (const auto& [method, found] : methods) {
    fastest_per_s = std::max(fastest_per_s, found[Metric::growth_rate].value_or(0));
  }
  const bool by_length = fastest_per_s == 0 && setup && setup->time.end_s;
  // A short run that shows no growth keeps the usual units.
  return by_length ? std::min(e_folds_in_a_run / *setup->time.end_s, 1e10) : fastest_per_s;
}

Result empty_result(const Case& setup) {
  return {.name = setup.name,
          .moa_version = std::string(version()),
          .moa_commit = std::string(commit()),
          .setup = setup};
}

Result combine_results(const Case& setup, const std::vector<std::string>& methods,
                       const std::vector<ByName<MethodResult>>& seeds) {
  Result result = empty_result(setup);
  result.seeds = static_cast<int>(seeds.size());
  for (const std::string& name : methods) {
    std::vector<MethodResult> runs;
    for (const ByName<MethodResult>& seed : seeds) {
      if (const MethodResult* run = seed.find(name)) {
        runs.push_back(*run);
      }
    }
    const bool complete =
        runs.size() == seeds.size() && std::ranges::all_of(runs, &MethodResult::finished);
    result.finished = result.finished && complete;
    if (!runs.empty()) {
      MethodResult& found = result.methods[name] = combine_seeds(runs, lowest_survival(setup));
      found.finished = complete;
      // Collisions, the vacuum term, open faces and profiles can make it sink in earnest.
      const Method* method = find_method(name);
      if (method != nullptr && method->has_directions && !setup.has_collisions() && !setup.vacuum &&
          !setup.is_structured_box()) {
        blame_sinking_on_directions(found, found.time_s.value_or(0), advice_on_directions(setup));
      }
    }
  }
  result.theory = compare_with_theory(setup, result.methods);
  result.automatic_setup = automatic_setup_note(setup);
  result.plugin = plugin_record(setup);
  result.published = setup.published;
  return result;
}

}  // namespace moa
