#include "studies/closures/score_columns.hpp"

#include "io/text/units.hpp"

namespace moa {
namespace {

ScoreColumn in_percent(ScoreColumn column) {
  column.unit = {"%"};
  column.scale = 0.01;
  return column;
}

ScoreColumn as_rate(const DisplayUnits& units, ScoreColumn column) {
  column.unit = units.rate.label;
  column.scale = units.rate.size;
  return column;
}

ScoreColumn error_of(Metric metric, ScoreColumn column) {
  column.flagged_with = metric;
  return column;
}

ScoreColumn as_wavenumber(ScoreColumn column) {
  column.unit = {"1/cm", "cm$^{-1}$"};
  return column;
}

ScoreColumn metric_column(Metric metric, const char* name, const char* digits, TableLabel unit = {},
                          double scale = 1) {
  return {[metric](const ScoredRun& run) { return run[metric]; },
          info_of(metric).key,
          name,
          digits,
          std::move(unit),
          scale,
          metric};
}

/// A number in a part that a run may lack.
template <class Part, class Number>
ScoreColumn::Value within(std::optional<Part> ScoredRun::* part, Number Part::* number) {
  return [=](const ScoredRun& run) {
    return run.*part ? std::optional<double>(*(run.*part).*number) : std::nullopt;
  };
}

ScoreColumn theory_column(Metric metric, const char* name) {
  return {[metric](const ScoredRun& run) {
            return run.theory ? metrics_of(run.theory->mode)[metric] : std::nullopt;
          },
          "theory_" + info_of(metric).key, name, "{:#.3g}"};
}

ScoreColumn::Value of_short_waves(Metric metric) {
  return [metric](const ScoredRun& run) {
    return run.theory && run.theory->short_wave ? metrics_of(*run.theory->short_wave)[metric]
                                                : std::nullopt;
  };
}

}  // namespace

TableCell ScoreColumn::cell(std::optional<double> number) const {
  return number ? TableCell::number(*number, format_optional(digits, number, scale)) : TableCell();
}

std::vector<ScoreColumn> run_score_columns(const DisplayUnits& units) {
  constexpr auto score = &ScoredRun::score;
  return {
      {within(score, &RunScore::rank), "rank", "Rank", "{:.0f}"},
      as_rate(units, metric_column(Metric::growth_rate, "Growth", "{:#.3g}")),
      error_of(Metric::growth_rate, in_percent({within(score, &RunScore::growth_error),
                                                "growth_error", "Error", "{:+.0f}"})),
      as_wavenumber(metric_column(Metric::k_max, "k_max", "{:.3g}")),
      metric_column(Metric::saturation_time, "t_sat", "{:#.3g}", units.time.label, units.time.size),
      metric_column(Metric::saturation_amplitude, "Amplitude", "{:.3f}"),
      metric_column(Metric::decoherence_ratio, "Decoherence", "{:.2f}"),
      metric_column(Metric::asymptotic_survival, "Asymptote", "{:.3f}"),
      error_of(Metric::asymptotic_survival,
               {within(score, &RunScore::asymptote_error), "asymptote_error", "Error", "{:+.3f}"}),
      in_percent({&ScoredRun::negative_density_share, "negative_density_share", "N < 0", "{:.1f}"}),
      in_percent({&ScoredRun::excess_flux_share, "excess_flux_share", "|F| > N", "{:.1f}"}),
      metric_column(Metric::stepping_time, "Cost", "{:.2f}", {"s"})};
}

std::vector<ScoreColumn> pressure_score_columns() {
  const auto error = [](int phase, std::optional<double> PressureError::* part,
                        const std::string& key, const char* name) {
    return in_percent({[=](const ScoredRun& run) {
                         return run.pressure ? run.pressure->at(phase).*part : std::nullopt;
                       },
                       key, name, "{:.2f}"});
  };
  return {error(0, &PressureError::diagonal, "growth_diagonal_error", "Growth: diagonal"),
          error(0, &PressureError::coherent, info_of(Metric::pressure_error).key, "coherent"),
          error(1, &PressureError::diagonal, "saturation_diagonal_error", "Saturation: diagonal"),
          error(1, &PressureError::coherent, "saturation_coherent_error", "coherent"),
          error(2, &PressureError::diagonal, "late_diagonal_error", "Late: diagonal"),
          error(2, &PressureError::coherent, "late_coherent_error", "coherent")};
}

std::vector<ScoreColumn> theory_score_columns(const DisplayUnits& units) {
  return {as_rate(units, theory_column(Metric::growth_rate, "Growth")),
          in_percent({within(&ScoredRun::theory, &TheoryScore::growth_error), "theory_growth_error",
                      "Error", "{:+.1f}"}),
          as_wavenumber(theory_column(Metric::k_max, "k")),
          in_percent({within(&ScoredRun::theory, &TheoryScore::k_error), "theory_k_error", "Error",
                      "{:+.1f}"}),
          as_rate(units, {of_short_waves(Metric::growth_rate), "short_wave_growth_rate_per_s",
                          "Spurious growth", "{:.3g}"}),
          as_wavenumber({of_short_waves(Metric::k_max), "short_wave_k_per_cm", "at k", "{:.4g}"})};
}

ScoreColumn initial_amplitude_column() {
  return metric_column(Metric::initial_amplitude, "A(0)", "{:.1e}");
}

std::vector<ScoreColumn> further_score_columns() {
  return {{within(&ScoredRun::score, &RunScore::distance), "distance", "Distance", "{:.2f}"},
          metric_column(Metric::number_error, "Number error", "{:.1e}")};
}

std::vector<ScoreColumn> median_score_columns() {
  return {in_percent({within(&ScoredRun::score, &RunScore::growth_error), "growth_error",
                      "Growth error", "{:.0f}"}),
          {within(&ScoredRun::score, &RunScore::asymptote_error), "asymptote_error",
           "Asymptote error", "{:.3f}"},
          in_percent(metric_column(Metric::pressure_error, "Pressure error", "{:.1f}")),
          in_percent({within(&ScoredRun::theory, &TheoryScore::growth_error), "theory_growth_error",
                      "Theory error", "{:.1f}"})};
}

}  // namespace moa
