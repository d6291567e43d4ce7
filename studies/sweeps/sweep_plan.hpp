// What a sweep is to compute. A plan holds all of its input, so a stored one stands alone.
#pragma once

#include "core/base/errors.hpp"
#include "io/cases/user_case.hpp"
#include "studies/cases/case_order.hpp"
#include "studies/snapshots/snapshot_points.hpp"

namespace moa {

/// What a user asks for. Its `file` may be empty, if the rows give the whole gas.
struct SweepOrder : CaseOrder {
  std::vector<std::string> varied{};  // arguments of --vary
  std::string rows_file{};
  CellChoice cells{};
  bool keeps_runs = false;

  /// In place of the two files.
  std::optional<std::string> case_text{};
  std::optional<std::string> rows_text{};
};

/// A profile in HDF5 is not the one that the sweep began with, which is no fault of a point.
struct ChangedProfileError : InputError {
  using InputError::InputError;
};

struct SweepPlan {
  std::string name;
  std::string case_file{};  // for messages. Empty if there is none
  std::string case_text{};
  std::string case_folder{};
  std::vector<std::string> settings{};
  /// The text of each file that the case or a point names. Of a profile in HDF5, only its stamp.
  ByName<std::string> tables{};
  ByName<double> plugins{};  // the fingerprints of those that were loaded
  std::vector<std::string> methods{};
  std::string reference{};  // empty if the sweep has none
  int seeds = 1;
  bool keeps_runs = false;
  std::vector<int> flavors{};  // the numbers of flavors that points may have
  std::string moa_commit{};
  Points points{};

  /// The case of a point, with what it leaves open. Throws InputError.
  [[nodiscard]] CaseWithWarnings read_point(int index) const;

  /// The point that is run at the nth place. They are taken from all over the sweep, so that the
  /// first ones tell the cost of the rest, and a sweep that is stopped covers the whole range.
  [[nodiscard]] int point_in_turn(int n) const;
};

/// All but the rows of the points.
void fields(JsonFields& f, SweepPlan& plan);

/// Reads and checks all input. A fault of single points is left for their rows. Throws InputError.
SweepPlan plan_sweep(const SweepOrder& order, const RunControl& control);

}  // namespace moa
