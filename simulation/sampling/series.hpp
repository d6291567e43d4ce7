#pragma once

#include <string>
#include <vector>

#include "io/files/hdf5.hpp"

namespace moa {

/// A table of numbers with named columns: domain means over time, or a radial profile.
struct Series {
  std::vector<std::string> columns;
  std::vector<double> values;  // row by row

  using Row = std::vector<std::pair<std::string, double>>;

  [[nodiscard]] std::size_t rows() const {
    return columns.empty() ? 0 : values.size() / columns.size();
  }

  /// The first row also names the columns.
  void append(const Row& row);

  /// Throws InputError if there is no such column.
  [[nodiscard]] std::size_t index_of(const std::string& column) const;
  [[nodiscard]] std::vector<double> column(const std::string& name) const;
  [[nodiscard]] double at(std::size_t row, const std::string& column) const {
    return values[row * columns.size() + index_of(column)];
  }

  /// Numbers have the fewest digits that read back exactly.
  [[nodiscard]] std::string csv_row(std::size_t row) const;
  [[nodiscard]] std::string csv() const;

  /// Reads what `csv` wrote. A last row without its line end was cut off, and is left out.
  static Series from_csv(const std::string& text, const std::string& file);

  /// As the attribute "columns" and the dataset "series" of a group. Collective.
  void write(const hdf5::Node& group) const;
  static Series read(const hdf5::Node& group);
};

/// Empty if there is no such file.
Series read_series(const std::string& file);

/// "N_ee", "Nbar_xx", "N_emu": the name of an element of a moment, such as "N" or "F".
std::string element_name(const std::string& moment, int flavors, int kind, int a, int b);

/// What ends the names of one group's columns and fields, such as "_g2".
std::string group_suffix(int group);

}  // namespace moa
