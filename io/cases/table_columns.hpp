// Which columns of a table in a file give which numbers of a shape.
#pragma once

#include "io/cases/table_head.hpp"

namespace moa {

struct TableColumns {
  TableCells layout;
  std::vector<std::size_t> places;      // of each column of the layout, in a row of the file
  AngleKind angle = AngleKind::cosine;  // of the first, in a table over the polar angle
};

/// Titles choose the layout and the order of the columns. Without them, the number of columns does.
/// Throws InputError where either leaves a doubt.
TableColumns choose_table_columns(const InputText& input, const TableHead& head,
                                  const RowsType& type);

}  // namespace moa
