// The columns of the tables of `moa closures`.
#pragma once

#include <functional>

#include "comparison/tables/display_units.hpp"
#include "studies/closures/closure_scores.hpp"

namespace moa {

/// A number of a scored run, and how people read it: in multiples of `scale`, with `digits`.
struct ScoreColumn {
  using Value = std::function<std::optional<double>(const ScoredRun&)>;

  Value value;
  std::string key;
  const char* name;
  const char* digits;
  TableLabel unit{};
  double scale = 1;
  std::optional<Metric> flagged_with{};  // the metric whose flags it bears

  [[nodiscard]] TableColumn heading() const { return {{key}, {name}, unit}; }
  [[nodiscard]] TableCell cell(std::optional<double> number) const;
};

std::vector<ScoreColumn> run_score_columns(const DisplayUnits& units);
std::vector<ScoreColumn> pressure_score_columns();
std::vector<ScoreColumn> theory_score_columns(const DisplayUnits& units);

/// A saturation time means little without it.
ScoreColumn initial_amplitude_column();

/// Those that only CSV has, and the errors whose medians the ranking shows.
std::vector<ScoreColumn> further_score_columns();
std::vector<ScoreColumn> median_score_columns();

}  // namespace moa
