#include "studies/store/later_metrics.hpp"

#include <utility>

#include "comparison/metrics/settling.hpp"
#include "core/base/errors.hpp"
#include "simulation/output/method_files.hpp"

namespace moa {
namespace {

constexpr std::array later_metrics{Metric::initial_amplitude, Metric::asymptotic_survival_drift};

void add_later_means(const Case& setup, const std::filesystem::path& directory,
                     const std::string& method, MethodResult& found) {
  const RunRequest request{.setup = setup, .directory = directory};
  for (MethodResult& run : found.runs) {
    const auto member = static_cast<int>(run.seed.value_or(0) - setup.perturbation.seed);
    add_later_metrics(setup, request.member_directory(member), method, run);
  }
  for (const Metric metric : later_metrics) {
    average_over_seeds(metric, found);
  }
  if (const std::optional<Flag> flag =
          settling_flag(found, found.time_s.value_or(0), lowest_survival(setup));
      flag && found[Metric::asymptotic_survival_drift]) {
    found.add_flag(*flag);
  }
}

}  // namespace

void add_later_metrics(const Case& setup, const std::filesystem::path& directory,
                       const std::string& method, MethodResult& found) {
  if (!std::exchange(found.predates_flags, false)) {
    return;
  }
  if (!found.runs.empty()) {
    add_later_means(setup, directory, method, found);
    return;
  }
  const Series series = read_series(MethodFiles(directory, method).series);
  if (series.rows() == 0) {
    return;
  }
  const Measurement again = measure(setup, {.series = series});
  for (const Metric metric : later_metrics) {
    found.values[metric] = again[metric];
  }
  for (const Flag& flag : again.flags) {
    found.add_flag(flag);
  }
}

void add_later_metrics(const std::filesystem::path& directory, Result& result) {
  if (!result.setup || std::ranges::none_of(result.methods, [](const auto& entry) {
        return entry.second.predates_flags;
      })) {
    return;
  }
  for (auto& [method, found] : result.methods) {
    add_later_metrics(*result.setup, directory, method, found);
  }
  if (!result.theory) {
    return;
  }
  ByName<MethodResult> judged = result.methods;
  try {
    compare_with_theory(*result.setup, judged);
  } catch (const InputError&) {
    return;  // the closure is that of a plug-in which is not loaded
  }
  for (auto& [method, found] : result.methods) {
    for (const Flag& flag : judged[method].flags) {
      found.add_flag(flag);
    }
  }
}

void add_later_flags(const std::filesystem::path& directory, MethodResult& copy) {
  std::optional<Result> result =
      std::exchange(copy.predates_flags, false) ? read_result(directory) : std::nullopt;
  if (!result || result->methods.empty()) {
    return;
  }
  add_later_metrics(directory, *result);
  const MethodResult& found = result->methods.front().second;
  for (const Metric metric : later_metrics) {
    copy.values[metric] = found[metric];
  }
  for (const Flag& flag : found.flags) {
    copy.add_flag(flag);
  }
}

}  // namespace moa
