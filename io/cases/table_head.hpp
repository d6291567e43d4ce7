// What stands above the numbers of a table in a file.
#pragma once

#include "io/cases/table_titles.hpp"
#include "io/text/text_rows.hpp"

namespace moa {

struct TableHead {
  TextRows first_row;              // of numbers
  TableCells titles{};             // one for each column, or none
  bool titles_are_sure = false;    // and not a comment or a caption that happens to fit
  std::vector<TableCells> rows{};  // all that is passed over: captions, titles and units

  [[nodiscard]] std::string_view title_at(std::size_t column) const {
    return column < titles.size() ? titles[column] : "";
  }

  /// Whether `holds` for the cells of every row of numbers.
  [[nodiscard]] bool in_all_rows(const std::function<bool(const TableCells&)>& holds) const;

  /// Such a column holds neither values nor θ.
  [[nodiscard]] bool has_negative_number(std::size_t column) const;

  /// Whether a column holds only whole numbers, as an index does.
  [[nodiscard]] bool counts_rows(std::size_t column) const;
};

/// Takes for the titles the row that names the most columns. Throws InputError.
TableHead read_table_head(const InputText& input, const RowsType& type);

/// The number in a cell, with either decimal mark. NaN if there is none.
double number_in_cell(const TableCells& cells, std::size_t column);

}  // namespace moa
