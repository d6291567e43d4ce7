#include "io/text/csv_cells.hpp"

#include <boost/algorithm/string/replace.hpp>

#include "io/text/input_text.hpp"
#include "io/text/typed_words.hpp"

namespace moa {
namespace {

/// The place of the quote that closes a cell which begins with one. None unless the cell ends
/// there.
std::optional<std::size_t> closing_quote(std::string_view cell_on, std::string_view ends) {
  const std::string_view text = cell_on.substr(0, max_line_bytes);
  std::size_t quote = text.find('"', 1);
  while (quote != std::string_view::npos && text.substr(quote + 1).starts_with('"')) {
    quote = text.find('"', quote + 2);
  }
  if (quote == std::string_view::npos) {
    return std::nullopt;
  }
  const std::string_view after = text.substr(quote + 1);
  return trimmed(after.substr(0, after.find_first_of(ends))).empty() ? std::optional(quote)
                                                                     : std::nullopt;
}

}  // namespace

std::string CsvCell::unquoted() const {
  return is_quoted ? boost::replace_all_copy(std::string(text), "\"\"", "\"") : std::string(text);
}

std::vector<CsvCell> take_csv_row(std::string_view& rest, char separator) {
  const std::string ends = separator == ' ' ? " \t\n" : std::string{separator, '\n'};
  std::vector<CsvCell> cells;
  for (bool row_goes_on = true; row_goes_on && !rest.empty();) {
    rest.remove_prefix(
        std::min(rest.size(), rest.find_first_not_of(separator == ' ' ? " \t" : " ")));
    const std::optional<std::size_t> quote =
        rest.starts_with('"') ? closing_quote(rest, ends) : std::nullopt;
    const std::size_t end = std::min(rest.size(), rest.find_first_of(ends, quote.value_or(0)));
    cells.push_back(
        {trimmed(quote ? rest.substr(1, *quote - 1) : rest.substr(0, end)), quote.has_value()});
    row_goes_on = !rest.substr(end).starts_with('\n');
    rest.remove_prefix(std::min(rest.size(), end + 1));
  }
  while (!cells.empty() && cells.back().text.empty()) {
    cells.pop_back();
  }
  return cells;
}

}  // namespace moa
