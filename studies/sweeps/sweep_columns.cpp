#include "studies/sweeps/sweep_columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace moa {
namespace {

constexpr double missing_number = std::numeric_limits<double>::quiet_NaN();

/// Sets the cells of one point, column after column. The first one makes the columns.
class CellWriter {
 public:
  CellWriter(ByName<Column>& columns, int points, int index)
      : columns_(columns), points_(points), index_(index) {}

  void number(const std::string& name, std::optional<double> value) {
    set(name, value.value_or(missing_number), missing_number);
  }

  void text(const std::string& name, const std::string& value) { set(name, value, {}); }

  void gas(std::string_view which, const std::vector<std::string>& names, const GasState* state) {
    for (const std::string& name : names) {
      const SpeciesState* species = state != nullptr ? state->find(name) : nullptr;
      number(state_column(which, name),
             species != nullptr ? species->density_per_cm3 : missing_number);
      for (int axis = 0; axis < 3; ++axis) {
        const bool is_known = species != nullptr && species->flux_factor;
        number(state_column(which, name, axis),
               is_known ? (*species->flux_factor)[axis] : missing_number);
      }
    }
  }

 private:
  template <class T>
  void set(const std::string& name, const T& value, const T& missing) {
    if (next_ == columns_.size()) {
      columns_.emplace_back(name, std::vector<T>(points_, missing));
    }
    std::get<std::vector<T>>(columns_.at(next_++).second)[index_] = value;
  }

  ByName<Column>& columns_;
  int points_;
  int index_;
  std::size_t next_ = 0;
};

/// `found` is null for a point that has no result.
void write_method(CellWriter cells, const MethodResult* found, PointState state, int seeds,
                  const std::vector<std::string>& species) {
  const MethodResult result = found != nullptr ? *found : MethodResult();
  cells.text("status", found != nullptr ? name_of_enum(result.status) : name_of_enum(state));
  cells.text("flags", fmt::format("{}", fmt::join(flag_names(result.flags), " ")));
  for (const Metric metric : metrics_that_are(MetricRole::in_result)) {
    // The wall time would make two sweeps of the same points differ.
    if (metric != Metric::stepping_time) {
      cells.number(info_of(metric).key, result[metric]);
    }
  }
  if (seeds > 1) {
    for (const Metric metric : metrics_that_are(MetricRole::compared)) {
      cells.number("spread." + info_of(metric).key, result.spread[metric]);
    }
  }
  cells.gas("final", species, result.final_state ? &*result.final_state : nullptr);
  std::vector<std::string> notes = result.reasons_and_warnings();
  if (found != nullptr && result.status == Status::unknown) {
    notes.push_back(fmt::format("There is no value: {}.", result.why_no_final_state));
  }
  cells.text("warnings", fmt::format("{}", fmt::join(notes, " ")));
}

}  // namespace

std::string state_column(std::string_view state, const std::string& species,
                         std::optional<int> axis) {
  return axis ? fmt::format("{}.{}.flux_factor.{}", state, species, *axis)
              : fmt::format("{}.{}.density_per_cm3", state, species);
}

std::vector<std::string> species_names(int flavors) { return state_of({}, flavors).names(); }

std::string text_of_value(const Json& value) {
  if (value.is_null()) {
    return "";
  }
  return value.is_string() ? value.get<std::string>() : compact(value);
}

SweepColumns::SweepColumns(const SweepPlan& plan) : plan_(&plan), states_(plan.points.count()) {
  for (const int flavors : plan.flavors) {
    for (const std::string& name : species_names(flavors)) {
      add_once(species_, name);
    }
  }
  add({});
  const std::vector<std::string> open(states_.size(), name_of_enum(PointState::open));
  gas_["state"] = open;
  for (auto& [name, columns] : methods_) {
    columns["status"] = open;
  }
}

void SweepColumns::add(const PointRecord& record) {
  const auto points = static_cast<int>(states_.size());
  states_.at(record.index) = record.state;
  const auto if_done = [&](double value) {
    return record.state == PointState::done ? value : missing_number;
  };
  CellWriter cells(gas_, points, record.index);
  cells.text("state", name_of_enum(record.state));
  cells.text("error", record.error);
  cells.number("flavors", if_done(record.flavors));
  cells.number("crossing", if_done(record.crossing_depth ? 1 : 0));
  cells.number("crossing_depth", if_done(record.crossing_depth.value_or(0)));
  cells.gas("initial", species_, &record.initial);
  for (const std::string& name : plan_->methods) {
    write_method({methods_[name], points, record.index}, record.methods.find(name), record.state,
                 plan_->seeds, species_);
  }
}

int SweepColumns::count(PointState state) const {
  return static_cast<int>(std::ranges::count(states_, state));
}

ByName<Column> SweepColumns::of_points() const {
  const Points& points = plan_->points;
  const std::vector<PointColumn> kinds = points.columns();
  ByName<Column> columns;
  for (const PointColumn& column : kinds) {
    columns.emplace_back(column.name, std::vector(states_.size(), missing_number));
  }
  // A number's key may hold a word where the point was refused, and stays a column of numbers.
  std::vector<bool> is_text(kinds.size());
  for (int index = 0; index < points.count(); ++index) {
    const Json values = points.json_of_point(points.at(index));
    std::size_t i = 0;
    for (const Json& value : values) {
      if (value.is_number()) {
        std::get<std::vector<double>>(columns.at(i).second)[index] = value.get<double>();
      } else if (!value.is_null()) {
        is_text[i] =
            is_text[i] || kinds[i].kind != ColumnKind::key || states_[index] != PointState::refused;
      }
      ++i;
    }
  }
  if (std::ranges::count(is_text, true) == 0) {
    return columns;
  }
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (is_text[i]) {
      columns.at(i).second = std::vector<std::string>(states_.size());
    }
  }
  for (int index = 0; index < points.count(); ++index) {
    const Point point = points.at(index);
    for (std::size_t i = 0; i < kinds.size(); ++i) {
      if (is_text[i]) {
        std::get<std::vector<std::string>>(columns.at(i).second)[index] =
            text_of_value(point.values[i]);
      }
    }
  }
  return columns;
}

}  // namespace moa
