#include "simulation/sampling/series.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/base/errors.hpp"
#include "core/case/case.hpp"
#include "io/files/files.hpp"
#include "io/text/split.hpp"

namespace moa {

void Series::append(const Row& row) {
  const bool first = columns.empty();
  for (const auto& [name, value] : row) {
    if (first) {
      columns.push_back(name);
    }
    values.push_back(value);
  }
}

std::size_t Series::index_of(const std::string& column) const {
  const auto found = std::ranges::find(columns, column);
  if (found == columns.end()) {
    throw InputError(
        fmt::format("the samples have no column {}, only {}", column, fmt::join(columns, ", ")));
  }
  return found - columns.begin();
}

std::vector<double> Series::column(const std::string& name) const {
  std::vector<double> result;
  for (std::size_t i = index_of(name); i < values.size(); i += columns.size()) {
    result.push_back(values[i]);
  }
  return result;
}

std::string Series::csv_row(std::size_t row) const {
  const double* first = &values[row * columns.size()];
  return fmt::format("{}\n", fmt::join(first, first + columns.size(), ","));
}

std::string Series::csv() const {
  std::string text = columns.empty() ? "" : fmt::format("{}\n", fmt::join(columns, ","));
  for (std::size_t row = 0; row < rows(); ++row) {
    text += csv_row(row);
  }
  return text;
}

Series Series::from_csv(const std::string& text, const std::string& file) {
  Series series;
  std::string_view whole_lines = std::string_view(text).substr(0, text.rfind('\n') + 1);
  std::string line;
  for (std::size_t number = 1; !whole_lines.empty(); ++number) {
    line = take_until(whole_lines, '\n');
    std::erase(line, '\r');
    std::string_view cells = line;
    while (!cells.empty()) {
      const std::string_view cell = take_until(cells, ',');
      double value = 0;
      const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
      if (number == 1) {
        series.columns.emplace_back(cell);
      } else if (error == std::errc() && end == cell.data() + cell.size() && std::isfinite(value)) {
        series.values.push_back(value);
      } else {
        constexpr std::size_t longest_shown = 40;
        throw InputError(file, fmt::format("a value on line {}", number),
                         fmt::format("\"{}\"", cell.substr(0, longest_shown)),
                         "it must be a finite number");
      }
    }
    if (series.values.size() != (number - 1) * series.columns.size()) {
      throw InputError(fmt::format("{}: line {} does not have the {} values that the header names",
                                   file, number, series.columns.size()));
    }
  }
  return series;
}

void Series::write(const hdf5::Node& group) const {
  group.set_text("columns", fmt::format("{}\n", fmt::join(columns, ",")));
  group.write_dataset("series", {rows(), columns.size()}, values);
}

Series Series::read(const hdf5::Node& group) {
  Series series = from_csv(group.text("columns"), "the columns of a checkpoint");
  series.values = group.read_dataset<double>("series");
  return series;
}

Series read_series(const std::string& file) {
  return std::filesystem::exists(file) ? Series::from_csv(read_text_file(file), file) : Series();
}

std::string element_name(const std::string& moment, int flavors, int kind, int a, int b) {
  return fmt::format("{}{}_{}{}", moment, kind == antineutrino ? "bar" : "",
                     flavor_name(flavors, a), flavor_name(flavors, b));
}

std::string group_suffix(int group) { return fmt::format("_g{}", group); }

}  // namespace moa
