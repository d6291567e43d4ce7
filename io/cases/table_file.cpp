#include "io/cases/table_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/cases/table_columns.hpp"
#include "io/text/typed_words.hpp"

namespace moa {
namespace {

/// A comma within a number shifts the cells after it, so none may spill into another column.
void refuse_stray_cells(const InputText& input, const TableHead& head, const TableCells& cells) {
  const TableCells& first = head.first_row.cells();
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const bool has_title = i < head.titles.size() && !head.titles[i].empty();
    const bool is_column = has_title || (i < first.size() && !first[i].empty());
    const bool is_beyond_titles = head.titles.size() >= 2 && i >= head.titles.size();
    if (!cells[i].empty() && (!is_column || is_beyond_titles)) {
      input.refuse(cells[i],
                   fmt::format("{} stands outside the table's columns. With decimal commas, "
                               "separate the cells by semicolons or tabs",
                               quoted_excerpt(cells[i])));
    }
  }
}

std::vector<double> numbers_of_table_row(const InputText& input, const TableColumns& columns,
                                         TextRows& row) {
  std::vector<double> numbers;
  for (std::size_t i = 0; i < columns.places.size(); ++i) {
    const bool is_theta = i == 0 && columns.angle != AngleKind::cosine;
    numbers.push_back(row.number(columns.places[i], is_theta ? "θ" : columns.layout[i]));
  }
  const std::optional<double> cosine = cosine_of(numbers.front(), columns.angle);
  if (!cosine) {
    input.refuse(
        row.cells()[columns.places.front()],
        fmt::format("θ is {}, but it must be {}", numbers.front(), theta_range(columns.angle)));
  }
  numbers.front() = *cosine;
  return numbers;
}

}  // namespace

TableFile parse_table_file(const InputText& input, const RowsType& type) {
  const TableHead head = read_table_head(input, type);
  const TableColumns columns = choose_table_columns(input, head, type);
  TableFile table;
  std::size_t line = 1;
  std::string_view uncounted = input.text();
  TextRows row = head.first_row;
  do {
    if (row.is_comment()) {
      continue;
    }
    const TableCells& cells = row.cells();
    if (std::ssize(table.rows) == type.max_rows) {
      input.refuse(cells.front(),
                   fmt::format("the table has too many rows: the limit is {}", type.max_rows));
    }
    refuse_stray_cells(input, head, cells);
    table.rows.push_back(numbers_of_table_row(input, columns, row));
    const std::size_t above = cells.front().data() - uncounted.data();
    line += std::ranges::count(uncounted.substr(0, above), '\n');
    uncounted.remove_prefix(above);
    table.lines.push_back(line);
  } while (row.next());
  row.check_commas();
  return table;
}

}  // namespace moa
