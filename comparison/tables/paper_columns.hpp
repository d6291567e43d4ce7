// The columns of the paper's tables.
#pragma once

#include <functional>

#include "comparison/tables/display_units.hpp"
#include "comparison/tables/paper_tables.hpp"
#include "core/case/case.hpp"

namespace moa {

/// What one row is about: a case, and one of its methods.
struct PaperRow {
  const Result* result = nullptr;
  std::string label;
  std::string method{};                 // empty for a case without results
  const MethodResult* found = nullptr;  // by that method
  bool continues = false;
};

struct PaperColumn {
  TableColumn heading;
  std::function<TableCell(const PaperRow&)> cell;

  /// If given, the column is left out where this holds for all rows.
  std::function<bool(const PaperRow&)> is_plain{};
};

std::vector<PaperColumn> parameter_columns();
std::vector<PaperColumn> result_columns(const PaperTableOptions& options,
                                        const DisplayUnits& units);
std::vector<PaperColumn> time_columns(const PaperTableOptions& options, const DisplayUnits& units);

}  // namespace moa
