// Cells that may hold any text, quoted as spreadsheets quote it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace moa {

struct CsvCell {
  std::string_view text;  // without the quotes and spaces around it
  bool is_quoted = false;

  /// With each doubled quote as one.
  [[nodiscard]] std::string unquoted() const;
};

/// Removes the first row from `rest`, and returns its cells without the empty ones at its end. A
/// quoted cell may hold separators and line ends. A space as the separator stands for any run of
/// spaces and tabs.
std::vector<CsvCell> take_csv_row(std::string_view& rest, char separator);

}  // namespace moa
