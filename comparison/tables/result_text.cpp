#include "comparison/tables/result_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "comparison/tables/display_units.hpp"
#include "io/text/text_table.hpp"
#include "io/text/units.hpp"
#include "methods/registry.hpp"

namespace moa {
namespace {

/// A metric as its row shows it: in multiples of `unit`, which the label names.
struct MetricRow {
  Metric metric;
  std::string label;
  double unit = 1;
};

MetricRow row_in_units(Metric metric, const DisplayUnits& units) {
  const MetricInfo& info = info_of(metric);
  if (info.unit.empty()) {
    return {metric, info.label};
  }
  DisplayUnit unit{{info.unit}};
  if (info.unit == "s" || info.unit == "1/s") {
    unit = info.unit == "s" ? units.time : units.rate;
  }
  return {metric, fmt::format("{} ({})", info.label, unit.label.plain), unit.size};
}

std::string measured_cell(const MethodResult& found, const MetricRow& row) {
  if (!found[row.metric]) {
    return "-";
  }
  const std::optional<Metric> uncertainty = info_of(row.metric).uncertainty;
  const double own_error = uncertainty ? found[*uncertainty].value_or(0) : 0;
  const double error = std::max(own_error, found.spread[row.metric].value_or(0)) / row.unit;
  const double value = *found[row.metric] / row.unit;
  return (error > 0 ? bracket_notation(value, error) : fmt::format("{:#.3g}", value)) +
         found.marks_on(row.metric);
}

/// A column for each method, then their differences from the reference, then published values.
class ResultRows {
 public:
  explicit ResultRows(const Result& result) : result_(result), differences_(result.differences()) {
    for (const std::string& name : result.methods.names()) {
      if (result.published && result.published->metrics.contains(name)) {
        published_[name] = result.published->metrics.at(name);
      }
    }
  }

  std::vector<TextRow> rows() {
    add_header();
    add_row("Status", [](const MethodResult& found) { return name_of_enum(found.status); });
    for (const Metric metric : metrics_that_are(MetricRole::compared)) {
      const MetricRow row = row_in_units(metric, units_for_growth(result_.typical_rate_per_s()));
      add_metric(row);
      add_theory(row);
      if (metric == Metric::saturation_time && has_any(metric)) {
        add_numbers("  initial amplitude", "{:.1e}",
                    [](const MethodResult& found) { return found[Metric::initial_amplitude]; });
      }
    }
    add_numerics();
    add_transport();
    add_analytic();
    return rows_;
  }

 private:
  [[nodiscard]] bool has_any(Metric metric) const {
    return std::ranges::any_of(result_.methods,
                               [&](const auto& entry) { return entry.second[metric].has_value(); });
  }

  void add_row(const std::string& label,
               const std::function<std::string(const MethodResult&)>& cell) {
    TextRow& row = rows_.emplace_back(TextRow{label});
    for (const auto& [name, found] : result_.methods) {
      row.push_back(cell(found));
    }
  }

  void add_header() {
    TextRow& header = rows_.emplace_back(result_.methods.names());
    header.insert(header.begin(), "");
    const bool is_usual_pair =
        result_.methods.names() == default_methods() && result_.reference.empty();
    for (const std::string& name : differences_.names()) {
      header.push_back(is_usual_pair ? "difference" : name + " − " + result_.reference_name());
    }
    for (const std::string& name : published_.names()) {
      header.push_back("published " + name);
    }
  }

  void add_metric(const MetricRow& row) {
    add_row(row.label, [&](const MethodResult& found) { return measured_cell(found, row); });
    for (const auto& [name, differences] : differences_) {
      const std::optional<double> difference = differences[row.metric];
      const double base = (*result_.methods.find(result_.reference_name()))[row.metric].value_or(0);
      const bool relative = !info_of(row.metric).unit.empty() && base != 0;
      rows_.back().push_back(relative && difference
                                 ? fmt::format("{:+.1f}%", 100 * *difference / base)
                                 : format_optional("{:+.3f}", difference, row.unit));
      rows_.back().back() +=
          difference ? marks_of(result_.flags_of_difference(name, row.metric)) : "";
    }
    for (const auto& [name, values] : published_) {
      rows_.back().push_back(format_optional("{:.3g}", values[row.metric], row.unit));
    }
  }

  /// Under a measured growth rate or k_max: its theory, and how the difference splits.
  void add_theory(const MetricRow& row) {
    if (!result_.theory || result_.theory->methods.empty() ||
        (row.metric != Metric::growth_rate && row.metric != Metric::k_max)) {
      return;
    }
    const std::optional<MetricValues>& closure_error = result_.theory->closure_error;
    TextRow expected{"  linear theory"};
    TextRow numerical{"  numerical error"};
    TextRow of_closure{"  closure error"};
    for (const std::string& name : result_.methods.names()) {
      const MethodTheory* theory = result_.theory_of(name);
      if (theory != nullptr && theory->short_waves && closure_error) {
        of_closure.resize(expected.size());
        of_closure.push_back(format_optional("{:+#.2g}", (*closure_error)[row.metric], row.unit));
      }
      expected.push_back(theory != nullptr
                             ? format_optional("{:#.3g}", theory->values()[row.metric], row.unit)
                             : "");
      numerical.push_back(
          theory != nullptr
              ? format_optional("{:+#.2g}", theory->numerical_error[row.metric], row.unit)
              : "");
    }
    rows_.push_back(expected);
    if (row.metric == Metric::growth_rate &&
        !(result_.setup && result_.setup->is_structured_box())) {
      rows_.push_back(numerical);
      add_split("    of the leading mode", row,
                [](const GrowthSplit& split) { return split.mode_error_per_s; });
      add_split("    from slower modes", row, &GrowthSplit::fit_bias_per_s);
    }
    if (row.metric == Metric::growth_rate && of_closure.size() > 1) {
      rows_.push_back(of_closure);
    }
  }

  void add_split(const std::string& label, const MetricRow& row,
                 const std::function<std::optional<double>(const GrowthSplit&)>& part) {
    TextRow cells{label};
    bool has_one = false;
    for (const std::string& name : result_.methods.names()) {
      const MethodTheory* theory = result_.theory_of(name);
      const std::optional<double> error =
          theory != nullptr && theory->split ? part(*theory->split) : std::nullopt;
      cells.push_back(theory != nullptr ? format_optional("{:+#.2g}", error, row.unit) : "");
      has_one = has_one || error;
    }
    if (has_one) {
      rows_.push_back(cells);
    }
  }

  /// Leaves the row out if no method has a number for it.
  void add_numbers(const std::string& label, const char* format,
                   const std::function<std::optional<double>(const MethodResult&)>& number) {
    if (std::ranges::any_of(result_.methods,
                            [&](const auto& entry) { return number(entry.second).has_value(); })) {
      add_row(label,
              [&](const MethodResult& found) { return format_optional(format, number(found)); });
    }
  }

  void add_numerics() {
    for (const Metric metric : {Metric::number_error, Metric::lepton_number_error, Metric::steps}) {
      add_numbers(info_of(metric).label, metric == Metric::steps ? "{:.0f}" : "{:.0e}",
                  [&](const MethodResult& found) { return found[metric]; });
    }
    add_row(info_of(Metric::stepping_time).label, [](const MethodResult& found) {
      const std::optional<double> seconds = found[Metric::stepping_time];
      return seconds ? format_duration(*seconds) : "-";
    });
  }

  void add_transport() {
    const auto has_transport = [](const auto& entry) { return entry.second.transport.has_value(); };
    const auto first = std::ranges::find_if(result_.methods, has_transport);
    if (first == result_.methods.end()) {
      return;
    }
    rows_.insert(rows_.end(), {{}, {"The late state"}});
    add_row("Steady", [](const MethodResult& found) {
      const std::optional<bool> steady =
          found.transport ? found.transport->is_steady() : std::nullopt;
      return steady ? std::array{"no", "yes"}[*steady ? 1 : 0] : "-";
    });
    const auto add = [&](const std::string& label, const char* format, const auto& number) {
      add_numbers(label, format, [&](const MethodResult& found) -> std::optional<double> {
        return found.transport ? number(*found.transport) : std::nullopt;
      });
    };
    add("Drift of the profile", "{:.1e}", std::mem_fn(&Transport::profile_drift));
    add("Variation of ∫v G", "{:.1e}", std::mem_fn(&Transport::lepton_flux_variation));
    for (const std::string& face : first->second.transport->faces.names()) {
      const auto of_face = [&](const auto& number) {
        return [&face, number](const Transport& transport) {
          const FaceFluxes* fluxes = transport.faces.find(face);
          return fluxes != nullptr ? std::optional<double>(number(*fluxes)) : std::nullopt;
        };
      };
      add("Leaves by " + face + " (1/cm²/s)", "{:.3e}",
          of_face(std::mem_fn(&FaceFluxes::all_leaving_per_cm2_s)));
      add("  share of e and ebar", "{:.3f}", of_face(std::mem_fn(&FaceFluxes::electron_share)));
    }
  }

  void add_analytic() {
    if (std::ranges::none_of(result_.methods,
                             [](const auto& entry) { return entry.second.analytic.has_value(); })) {
      return;
    }
    rows_.insert(rows_.end(), {{}, {"Against the exact solution"}});
    const auto add = [&](const char* label, const char* format,
                         std::optional<double> AnalyticErrors::* number) {
      add_numbers(label, format, [&](const MethodResult& found) {
        return found.analytic ? *found.analytic.*number : std::nullopt;
      });
    };
    add("Flavor error, neutrinos", "{:.1e}", &AnalyticErrors::fraction_error);
    add("Flavor error, antineutrinos", "{:.1e}", &AnalyticErrors::fraction_error_bar);
    add("Polarization drift", "{:.1e}", &AnalyticErrors::polarization_drift);
    add("Exact period (s)", "{:.7g}", &AnalyticErrors::period_s);
    add("Period error", "{:+.1e}", &AnalyticErrors::period_error);
    add("Exact growth rate (1/s)", "{:.4e}", &AnalyticErrors::growth_rate_per_s);
    add("Growth error", "{:+.1e}", &AnalyticErrors::growth_error);
  }

  const Result& result_;
  ByName<MetricValues> differences_;
  ByName<MetricValues> published_;
  std::vector<TextRow> rows_;
};

/// Why values are missing, the flags and the warnings. What holds for several methods is said once.
std::string notes_of(const Result& result) {
  ByName<std::vector<std::string>> reasons;
  ByName<ByName<std::vector<std::string>>> flags;  // by mark and word, then by reason
  ByName<std::vector<std::string>> warnings;
  for (const auto& [name, found] : result.methods) {
    for (const Metric metric : metrics_that_are(MetricRole::compared)) {
      if (!found.null_reasons[metric].empty()) {
        add_once(reasons[found.null_reasons[metric]], name);
      }
    }
    for (const Flag& flag : found.flags) {
      add_once(
          flags[fmt::format("{} {}", marks_of({&flag, 1}), name_of_enum(flag.kind))][flag.reason],
          name);
    }
    for (const std::string& warning : found.other_warnings()) {
      add_once(warnings[warning], name);
    }
  }
  std::string text;
  for (const auto& [reason, names] : reasons) {
    text +=
        printable(fmt::format("Missing value ({}): {}.", fmt::join(names, ", "), reason)) + "\n";
  }
  for (const auto& [word, of_kind] : flags) {
    for (const auto& [reason, names] : of_kind) {
      text += printable(fmt::format("{} ({}): {}", word, fmt::join(names, ", "), reason)) + "\n";
    }
  }
  for (const auto& [warning, names] : warnings) {
    text += printable(fmt::format("Warning ({}): {}", fmt::join(names, ", "), warning)) + "\n";
  }
  return text;
}

/// Such as "Fiducial: invariant scheme, flavor_traced closure, high_order PIC, mean of 4 seeds".
std::string heading_of(const Result& result) {
  std::vector<std::string> settings;
  for (const std::string& name : result.methods.names()) {
    const Method* method = find_method(name);
    const MethodSetting setting =
        method != nullptr && result.setup ? method->describe(*result.setup) : MethodSetting();
    if (!setting.closure.empty()) {
      settings.push_back(fmt::format("{} scheme, {} closure", setting.scheme, setting.closure));
    } else if (!setting.scheme.empty()) {
      settings.push_back(setting.scheme + " " + method->label);
    }
  }
  return fmt::format("{}{}{}{}", result.name, settings.empty() ? "" : ": ",
                     fmt::join(settings, ", "),
                     result.seeds > 1 ? fmt::format(", mean of {} seeds", result.seeds) : "");
}

}  // namespace

std::string format_result(const Result& result) {
  std::string text = printable(heading_of(result)) + "\n\n";
  if (!result.methods.empty()) {
    text += align_columns(ResultRows(result).rows()) + "\n";
  }
  if (std::ranges::any_of(result.methods,
                          [](const auto& entry) { return entry.second.time_s.has_value(); })) {
    text += result.seeds > 1
                ? "Brackets: the spread over seeds or, if larger, the fit's error, π/L and "
                  "the late scatter.\n"
                : "Brackets: the fit's error, π/L and the late scatter. --seeds N adds the "
                  "spread over seeds.\n";
  }
  if (result.published && !result.published->source.empty()) {
    text += "Published: " + printable(result.published->source) + "\n";
  }
  if (!result.automatic_setup.empty()) {
    text += printable(result.automatic_setup) + "\n";
  }
  if (result.theory) {
    text += lines_after("Theory: ", result.theory->notes);
  }
  return text + notes_of(result) + "Files: " + printable(result.directory) + "\n";
}

}  // namespace moa
