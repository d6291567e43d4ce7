#include "io/text/text_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/text/split.hpp"
#include "io/text/typed_words.hpp"

namespace moa {
namespace {

using Cells = std::vector<std::string_view>;

/// A space as the separator stands for any run of spaces and tabs.
void split_cells(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  while (!line.empty()) {
    std::string_view cell = trimmed(take_field(line, find_unquoted(line, separator)));
    if (separator == ' ' && cell.empty()) {
      continue;
    }
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') {
      cell = trimmed(cell.substr(1, cell.size() - 2));
    }
    cells.push_back(cell);
  }
  while (!cells.empty() && cells.back().empty()) {
    cells.pop_back();
  }
}

/// The one that turns the most of the first lines into numbers. The comma comes after the
/// separators that go with decimal commas, so that it loses a tie.
char detect_separator(const InputText& input) {
  constexpr std::string_view candidates = ";\t|, ";
  constexpr int lines_sampled = 40;
  std::array<int, candidates.size()> scores{};
  Cells cells;
  std::string_view rest = input.text();
  int sampled = 0;
  while (sampled < lines_sampled && !rest.empty()) {
    const std::string_view line = without_remark(input.take_line(rest));
    if (trimmed(line).empty() || begins_comment(trimmed(line))) {
      continue;
    }
    ++sampled;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      split_cells(line, candidates[i], cells);
      std::erase(cells, "");
      const std::size_t numbers = count_numbers(cells);
      // A point each for: several cells with a number among them, several numbers, and no words.
      scores[i] += static_cast<int>(numbers >= 1 && cells.size() >= 2) +
                   static_cast<int>(numbers >= 2) +
                   static_cast<int>(numbers >= 2 && numbers == cells.size());
    }
  }
  return candidates[std::ranges::max_element(scores) - scores.begin()];
}

/// As in "1,234", but not "0,234" or "1,23".
bool comma_may_mark_thousands(std::string_view cell) {
  const std::size_t comma = cell.find(',');
  const double value = std::abs(parse_number(cell, ',').value_or(0));
  return cell.size() - comma == 4 && value >= 1 && value < 1000 &&
         cell.find_first_of("eEdD") == std::string_view::npos;
}

/// Fortran leaves out the E where the exponent has three digits, as in "0.1234-100".
std::optional<double> with_bare_exponent(std::string_view cell) {
  constexpr std::size_t sign_and_digits = 4;
  const std::size_t sign = cell.find_last_of("+-");
  if (sign == std::string_view::npos || sign + sign_and_digits != cell.size() ||
      cell.find('.') > sign || cell[sign + 1] == '0') {
    return std::nullopt;
  }
  return parse_number(fmt::format("{}e{}", cell.substr(0, sign), cell.substr(sign)));
}

}  // namespace

bool begins_comment(std::string_view text) {
  constexpr std::array errors{"#N/A", "#DIV/0", "#VALUE", "#REF", "#NAME", "#NUM", "#NULL"};
  return text.starts_with('#') &&
         std::ranges::none_of(errors, [&](const char* error) { return text.starts_with(error); });
}

std::string_view without_remark(std::string_view line) {
  const std::size_t hash = line.find('#');
  const bool remark = hash != std::string_view::npos && hash > 0 &&
                      leading_space(line.substr(hash - 1)) > 0 && begins_comment(line.substr(hash));
  return remark ? line.substr(0, hash) : line;
}

std::optional<double> number_in(std::string_view cell) {
  for (const char decimal_mark : {'.', ','}) {
    if (const std::optional<double> value = parse_number(cell, decimal_mark)) {
      return value;
    }
  }
  return with_bare_exponent(cell);
}

std::size_t count_numbers(const Cells& cells) {
  return std::ranges::count_if(cells,
                               [](std::string_view cell) { return number_in(cell).has_value(); });
}

TextRows::TextRows(const InputText& input)
    : input_(&input),
      rest_(input.text()),
      separator_(detect_separator(input)),
      numbers_(input, separator_) {}

bool TextRows::next() {
  while (!rest_.empty()) {
    const std::string_view line = input_->take_line(rest_);
    const std::string_view content = trimmed(line);
    if (content.starts_with("```")) {
      continue;
    }
    is_comment_ = begins_comment(content);
    split_cells(is_comment_ ? content.substr(1) : without_remark(line), separator_, cells_);
    if (!cells_.empty()) {
      return true;
    }
  }
  return false;
}

bool TextRows::ends_abruptly() const {
  const std::string_view text = input_->text();
  return cells_.back().data() + cells_.back().size() == text.data() + text.size();
}

double TextRows::number(std::size_t column, std::string_view what) {
  return numbers_.number(
      column < cells_.size() ? cells_[column] : cells_.back().substr(cells_.back().size()), what);
}

double FileNumbers::number(std::string_view cell, std::string_view what) {
  const bool has_comma = cell.find(',') != std::string_view::npos;
  const std::optional<double> with_comma = has_comma ? parse_number(cell, ',') : std::nullopt;
  const std::optional<double> unusual = has_comma ? with_comma : with_bare_exponent(cell);
  const double value = unusual ? *unusual : input_->number(cell, what);
  if (with_comma) {
    first_comma_ = first_comma_.empty() ? cell : first_comma_;
    comma_is_decimal_ = comma_is_decimal_ || separator_ == ';' || !comma_may_mark_thousands(cell);
  } else if (first_point_.empty() && cell.find('.') != std::string_view::npos) {
    first_point_ = cell;
  }
  if (!first_point_.empty() && !first_comma_.empty()) {
    const std::string_view other = with_comma ? first_point_ : first_comma_;
    input_->refuse(cell, fmt::format("{} is {}, but {} has {}. Use either a decimal point or a "
                                     "decimal comma, and no marks between thousands",
                                     what, quoted_excerpt(cell), input_->position(other),
                                     quoted_excerpt(other)));
  }
  return value;
}

void FileNumbers::check_commas() const {
  if (!first_comma_.empty() && !comma_is_decimal_) {
    input_->refuse(first_comma_,
                   quoted_excerpt(first_comma_) + " is ambiguous" + number_advice(first_comma_));
  }
}

}  // namespace moa
