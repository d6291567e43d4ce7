// The records of a sweep as columns over its points, from which its files and tables are made.
#pragma once

#include <variant>

#include "studies/sweeps/point_record.hpp"
#include "studies/sweeps/sweep_plan.hpp"

namespace moa {

/// A missing number is NaN, and a missing text is empty.
using Column = std::variant<std::vector<double>, std::vector<std::string>>;

/// "final.e.density_per_cm3", or with an axis "final.e.flux_factor.2".
std::string state_column(std::string_view state, const std::string& species,
                         std::optional<int> axis = {});

/// e, ebar, x and xbar, or the six species of three flavors.
std::vector<std::string> species_names(int flavors);

class SweepColumns {
 public:
  /// With every point open. The plan must outlive it.
  explicit SweepColumns(const SweepPlan& plan);

  void add(const PointRecord& record);

  [[nodiscard]] const SweepPlan& plan() const { return *plan_; }
  [[nodiscard]] PointState state(int index) const { return states_[index]; }
  [[nodiscard]] int count(PointState state) const;

  /// The keys and labels. They are made anew at each call. A key whose values are not all numbers
  /// is a column of text.
  [[nodiscard]] ByName<Column> of_points() const;

  /// What does not depend on the method: the state, the error, the crossing and the initial
  /// moments.
  [[nodiscard]] const ByName<Column>& of_gas() const { return gas_; }
  [[nodiscard]] const ByName<ByName<Column>>& of_methods() const { return methods_; }

 private:
  const SweepPlan* plan_;
  std::vector<std::string> species_;
  std::vector<PointState> states_;
  ByName<Column> gas_;
  ByName<ByName<Column>> methods_;
};

inline const std::vector<double>& numbers_in(const ByName<Column>& columns,
                                             const std::string& name) {
  return std::get<std::vector<double>>(*columns.find(name));
}

inline const std::vector<std::string>& texts_in(const ByName<Column>& columns,
                                                const std::string& name) {
  return std::get<std::vector<std::string>>(*columns.find(name));
}

/// A key's or a label's value as a cell shows it.
std::string text_of_value(const Json& value);

}  // namespace moa
