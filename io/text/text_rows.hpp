// Rows of numbers as programs and spreadsheets save them.
#pragma once

#include <vector>

#include "io/text/input_text.hpp"

namespace moa {

/// The number in a cell, with either decimal mark, or with Fortran's bare exponent.
std::optional<double> number_in(std::string_view cell);

/// Reads the numbers of one file, which may have decimal points or decimal commas, but not both.
class FileNumbers {
 public:
  /// `input` must outlive this.
  FileNumbers(const InputText& input, char separator) : input_(&input), separator_(separator) {}

  double number(std::string_view cell, std::string_view what);

  /// Call it after the last number: refuses a file whose every comma might mark thousands.
  void check_commas() const;

 private:
  const InputText* input_;
  char separator_;
  std::string_view first_point_;
  std::string_view first_comma_;
  bool comma_is_decimal_ = false;
};

/// "#N/A" and "#DIV/0!" are a spreadsheet's errors, which must not pass for comments.
bool begins_comment(std::string_view text);

/// Without whatever follows a `#` after a space.
std::string_view without_remark(std::string_view line);

/// Splits lines into cells at semicolons, tabs, bars, commas or spaces, whichever the first rows
/// use. Blank rows, rows of bare separators, and whatever follows a `#` after a space are passed
/// over.
class TextRows {
 public:
  /// `input` must outlive this.
  explicit TextRows(const InputText& input);

  /// Moves to the next row, and says whether there is one.
  bool next();

  /// Without quotes, spaces and the empty cells at the end. A row has at least one.
  [[nodiscard]] const std::vector<std::string_view>& cells() const { return cells_; }

  /// Whether the line begins with `#`. Such a line may still hold the titles of the columns.
  [[nodiscard]] bool is_comment() const { return is_comment_; }

  /// A space stands for any run of spaces and tabs.
  [[nodiscard]] char separator() const { return separator_; }

  /// Whether the file ends within the last cell, which may then have lost digits.
  [[nodiscard]] bool ends_abruptly() const;

  /// A cell of this row, with a decimal point or comma. A file that has both is refused.
  double number(std::size_t column, std::string_view what);

  void check_commas() const { numbers_.check_commas(); }

 private:
  const InputText* input_;
  std::string_view rest_;
  char separator_;
  std::vector<std::string_view> cells_;
  bool is_comment_ = false;
  FileNumbers numbers_;
};

/// How many cells are numbers, with either decimal mark.
std::size_t count_numbers(const std::vector<std::string_view>& cells);

}  // namespace moa
