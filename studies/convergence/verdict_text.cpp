// The verdicts of a convergence study, for the terminal.
#include <fmt/format.h>

#include "io/text/text_table.hpp"
#include "io/text/units.hpp"
#include "studies/convergence/convergence.hpp"

namespace moa {
namespace {

std::string format_method_study(const std::string& method, const MethodVerdict& judged) {
  std::vector<TextRow> rows{{method, "base", "error"}};
  std::ranges::copy(judged.metrics[Metric::growth_rate].variations.names(),
                    std::back_inserter(rows[0]));
  rows[0].emplace_back("verdict");
  for (const Metric metric : metrics_that_are(MetricRole::compared)) {
    const MetricInfo& info = info_of(metric);
    const MetricVerdict& one = judged.metrics[metric];
    TextRow row{info.unit.empty() ? info.label : fmt::format("{} ({})", info.label, info.unit),
                format_optional("{:#.3g}", one.value) +
                    (one.value ? marks_of(flags_on(judged.flags, {metric})) : ""),
                format_optional("{:.2g}", one.error)};
    for (const auto& [name, varied] : one.variations) {
      row.push_back((varied.verdict == Verdict::not_converged ? "! " : "") +
                    format_optional("{:#.3g}", varied.value));
    }
    row.emplace_back(name_of_enum(one.verdict));
    rows.push_back(row);
    if (metric == Metric::saturation_time && one.value && judged.initial_amplitude) {
      rows.push_back({"  initial amplitude", fmt::format("{:.1e}", *judged.initial_amplitude)});
    }
  }
  return align_columns(rows) + lines_after("", notes_on_marks(judged.flags)) +
         lines_after("Problem: ", judged.problems) + lines_after("Warning: ", judged.warnings) +
         "\n";
}

}  // namespace

std::string format_study(const StudyVerdict& verdict) {
  if (!verdict.finished) {
    return "";
  }
  std::string text = fmt::format("{}: {}\n\n", printable(verdict.name),
                                 verdict.converged ? "converged" : "not converged");
  for (const auto& [method, judged] : verdict.methods) {
    text += format_method_study(method, judged);
  }
  text += fmt::format(
      "Seeds in the base: {}. ! marks a change beyond the tolerance and the seed noise. The half "
      "resolution does not enter the verdict.\n",
      verdict.base_seeds);
  return text + lines_after("", verdict.notes) + "Files: " + printable(verdict.directory) + "\n";
}

}  // namespace moa
