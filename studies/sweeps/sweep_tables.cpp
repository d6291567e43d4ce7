#include "studies/sweeps/sweep_tables.hpp"

#include <fmt/format.h>

#include "studies/sweeps/model_scores.hpp"
#include "studies/sweeps/sweep_files.hpp"

namespace moa {
namespace {

/// A table for people has no room for more keys than these. sweep.csv has them all.
constexpr std::ptrdiff_t most_shown_keys = 4;

TableColumn plain_column(const std::string& key, const std::string& name,
                         const std::string& unit = "") {
  return {{key}, {name}, {unit}};
}

TableCell number_cell(std::optional<double> value, const char* format) {
  return value && !std::isnan(*value)
             ? TableCell::number(*value, fmt::format(fmt::runtime(format), *value))
             : TableCell();
}

class PointsTable {
 public:
  PointsTable(const SweepColumns& sweep, bool is_csv) : sweep_(sweep) {
    const Points& points = sweep.plan().points;
    std::vector<std::string> taken{"point", "method", "status", "flags"};
    for (const Metric metric : shown_metrics) {
      taken.push_back(info_of(metric).key);
    }
    const std::vector<std::string> titles = titles_beside(points, taken);
    const bool shows_keys_of_rows =
        is_csv || std::ranges::count(points.row_columns, ColumnKind::key, &PointColumn::kind) <=
                      most_shown_keys;
    table_.columns = {plain_column("point", "Point")};
    for (std::size_t i = 0; i < titles.size(); ++i) {
      if (shows_keys_of_rows || i >= points.row_columns.size() ||
          points.row_columns[i].kind != ColumnKind::key) {
        shown_.push_back(i);
        table_.columns.push_back(plain_column(titles[i], points.columns()[i].name));
      }
    }
    table_.columns.insert(table_.columns.end(),
                          {plain_column("method", "Method"), plain_column("status", "Status")});
    for (const Metric metric : shown_metrics) {
      const MetricInfo& info = info_of(metric);
      table_.columns.push_back(plain_column(info.key, info.label, info.unit));
    }
    table_.columns.push_back(plain_column("flags", "Flags"));
  }

  Table make() {
    table_.caption = sweep_.plan().name + ": the points of the sweep.";
    for (int index = 0; index < sweep_.plan().points.count(); ++index) {
      if (sweep_.state(index) != PointState::open) {
        add_point(index);
      }
    }
    return std::move(table_);
  }

 private:
  static constexpr std::array shown_metrics{Metric::growth_rate, Metric::k_max,
                                            Metric::asymptotic_survival};

  void add_point(int index) {
    const Points& points = sweep_.plan().points;
    const Json by_name = points.json_of_point(points.at(index));
    const std::vector<Json> values(by_name.begin(), by_name.end());
    std::vector<TableCell> start{number_cell(index, "{:.0f}")};
    for (const std::size_t i : shown_) {
      start.push_back(values[i].is_number() ? number_cell(values[i].get<double>(), "{:.6g}")
                                            : TableCell::text(text_of_value(values[i])));
    }
    bool continues = false;
    for (const auto& [method, results] : sweep_.of_methods()) {
      std::vector<TableCell> cells = start;
      cells.push_back(TableCell::text(method));
      cells.push_back(TableCell::text(texts_in(results, "status")[index]));
      for (const Metric metric : shown_metrics) {
        cells.push_back(number_cell(numbers_in(results, info_of(metric).key)[index],
                                    info_of(metric).unit.empty() ? "{:.3f}" : "{:.3g}"));
      }
      cells.push_back(TableCell::text(texts_in(results, "flags")[index]));
      table_.rows.push_back({std::move(cells), std::exchange(continues, true)});
    }
  }

  const SweepColumns& sweep_;
  std::vector<std::size_t> shown_;  // of the points' columns
  Table table_;
};

Table scores_table(const SweepPlan& plan, const std::vector<ModelScore>& scores) {
  Table table{
      fmt::format("{}: errors of the final state against {}.", plan.name, plan.reference),
      {plain_column("method", "Method"), plain_column("flavors", "Flavors"),
       plain_column("points", "Points"), plain_column("survival_rms", "Survival", "rms"),
       plain_column("survival_mean", "Survival", "mean"),
       plain_column("survival_largest", "Survival", "largest"),
       plain_column("density_rms", "Densities", "rms"), plain_column("flux_rms", "Fluxes", "rms"),
       plain_column("unflagged_points", "Unflagged", "points"),
       plain_column("unflagged_survival_rms", "Their survival", "rms")}};
  for (const ModelScore& score : scores) {
    table.rows.push_back(
        {{TableCell::text(score.method), number_cell(score.flavors, "{:.0f}"),
          number_cell(score.points, "{:.0f}"), number_cell(score.survival_rms, "{:.4f}"),
          number_cell(score.survival_mean, "{:+.4f}"),
          number_cell(score.survival_largest, "{:+.4f}"), number_cell(score.density_rms, "{:.4f}"),
          number_cell(score.flux_rms, "{:.4f}"), number_cell(score.unflagged_points, "{:.0f}"),
          number_cell(score.unflagged_survival_rms, "{:.4f}")}});
  }
  table.notes = {
      "Stable points do not count. Errors of densities and fluxes are over all species, in units "
      "of their mean density."};
  return table;
}

/// What stands in for a table of too many points.
Table counts_table(const SweepColumns& sweep) {
  Table table{sweep.plan().name + ": the number of points by status. sweep.csv has each of them.",
              {plain_column("method", "Method"), plain_column("status", "Status"),
               plain_column("points", "Points")}};
  for (const auto& [method, results] : sweep.of_methods()) {
    ByName<int> counts;
    for (const std::string& status : texts_in(results, "status")) {
      ++counts[status];
    }
    for (const auto& [status, count] : counts) {
      table.rows.push_back(
          {{TableCell::text(method), TableCell::text(status), number_cell(count, "{:.0f}")}});
    }
  }
  return table;
}

}  // namespace

std::string sweep_counts(const SweepColumns& sweep) {
  const int points = sweep.plan().points.count();
  const auto crossings = std::ranges::count(numbers_in(sweep.of_gas(), "crossing"), 1.0);
  std::string text =
      fmt::format("{} point{}: {} with a crossing, {} without", points, points == 1 ? "" : "s",
                  crossings, sweep.count(PointState::done) - crossings);
  for (const PointState state : {PointState::refused, PointState::failed, PointState::open}) {
    if (const int count = sweep.count(state); count > 0) {
      text += fmt::format(", {} {}", count, name_of_enum(state));
    }
  }
  text += ".";
  for (const auto& [method, results] : sweep.of_methods()) {
    if (const auto flagged = points - std::ranges::count(texts_in(results, "flags"), "")) {
      text += fmt::format(" {} has a flag on {}.", method, flagged);
    }
    if (const auto unknown =
            std::ranges::count(texts_in(results, "status"), name_of_enum(Status::unknown))) {
      text += fmt::format(" {} has no value for {}, and its rows say why.", method, unknown);
    }
  }
  return text;
}

std::string format_sweep(const SweepColumns& sweep, TableFormat format) {
  const SweepPlan& plan = sweep.plan();
  const std::vector<ModelScore> scores = score_models(sweep);
  const bool is_csv = format == TableFormat::csv;
  const std::size_t most_rows = format == TableFormat::text ? 60 : 2000;
  const bool shows_points =
      is_csv ? scores.empty() : plan.points.count() * plan.methods.size() <= most_rows;
  std::vector<Table> tables;
  if (shows_points) {
    tables.push_back(PointsTable(sweep, is_csv).make());
  }
  if (!scores.empty()) {
    tables.push_back(scores_table(plan, scores));
  }
  if (tables.empty() && format != TableFormat::text) {
    tables.push_back(counts_table(sweep));
  }
  return tables.empty() ? "" : render_tables(tables, format);
}

}  // namespace moa
