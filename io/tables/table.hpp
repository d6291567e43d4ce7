// A table for people, manuscripts and spreadsheets. Users' text stays text in every format.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace moa {

enum class TableFormat : std::uint8_t { text, markdown, latex, csv, html };

/// For the value of --format. Throws InputError for an unknown name.
TableFormat table_format_named(const std::string& name);

/// `latex` and `html` are written as they are, so they must never hold users' text. Where one is
/// empty, `plain` is escaped in its place.
struct TableLabel {
  std::string plain;
  std::string latex{};
  std::string html{};
};

struct TableColumn {
  /// Its columns in CSV, with the unit in the name: one for each of a cell's `values`.
  std::vector<std::string> keys;
  TableLabel name;
  TableLabel unit{};
};

/// The default is a missing value.
struct TableCell {
  TableLabel shown{};

  /// What CSV holds, at full precision and in the unit of the column's keys. None for text.
  std::vector<std::optional<double>> values{};

  static TableCell text(std::string words);

  /// `digits` is the value as people read it, such as "+15.1%" or "7.65e-07".
  static TableCell number(double value, const std::string& digits);

  /// In multiples of `unit`: "6.33(2)", or three digits if the uncertainty is zero. Its values are
  /// the number and its uncertainty.
  static TableCell measured(double value, double uncertainty, double unit = 1);

  /// With the marks of footnotes behind it, unless it is missing. CSV does not show them.
  [[nodiscard]] TableCell marked(const std::string& marks) const;
};

struct TableRow {
  std::vector<TableCell> cells;  // missing ones at the end may be left out

  /// It belongs to the row above, so only CSV repeats its first cell.
  bool continues = false;
};

struct Table {
  std::string caption;
  std::vector<TableColumn> columns;
  std::vector<TableRow> rows{};
  std::vector<std::string> notes{};  // CSV has neither these nor the caption
};

/// LaTeX can be compiled alone, or read with \input by a document that uses booktabs. HTML is a
/// fragment. CSV is one table, so give it only one.
std::string render_tables(const std::vector<Table>& tables, TableFormat format);

}  // namespace moa
