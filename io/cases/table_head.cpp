#include "io/cases/table_head.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/errors.hpp"
#include "io/text/typed_words.hpp"

namespace moa {
namespace {

/// A damaged number too, so that its row is refused and not passed over as a title.
bool begins_like_number(std::string_view cell) {
  for (std::size_t length = 1; length <= 5; ++length) {
    if (number_in(cell.substr(0, length))) {
      return true;
    }
  }
  return false;
}

std::string_view first_filled(const TableCells& cells) {
  const auto found = std::ranges::find_if_not(cells, &std::string_view::empty);
  return found == cells.end() ? "" : *found;
}

/// ",0,1": pandas numbers the columns that have no name, and leaves its index without one.
bool numbers_its_columns(TextRows row) {
  const TableCells cells = row.cells();
  for (std::size_t i = 1; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(i - 1)) {
      return false;
    }
  }
  return cells.front().empty() && row.next() && !row.cells().front().empty();
}

bool names_theta_with_its_unit(std::string_view title) {
  const std::optional<AngleKind> kind = angle_of_title(title);
  return kind == AngleKind::radians || kind == AngleKind::degrees;
}

class HeadReader {
 public:
  HeadReader(const InputText& input, const RowsType& type) : input_(input), type_(type) {}

  TableHead read() {
    read_rows();
    const auto last = std::ranges::find_if(rows_.rbegin(), rows_.rend(), &Row::may_hold_numbers);
    if (last == rows_.rend()) {
      throw InputError(fmt::format("{}: the file has no row of numbers, but it must hold {}",
                                   input_.name(), describe(type_)));
    }
    rows_.erase(last.base(), rows_.end());
    TableHead head{rows_.back().text};
    // What stands above the titles, such as a date, is a caption.
    const auto first =
        std::ranges::find_if(choose_titles(head), rows_.end(), &Row::may_hold_numbers);
    head.first_row = first->text;
    for (auto row = rows_.begin(); row != first; ++row) {
      head.rows.push_back(row->text.cells());
    }
    return head;
  }

 private:
  struct Row {
    TextRows text;
    bool may_hold_numbers;
  };

  /// Up to the first with two numbers.
  void read_rows() {
    constexpr std::size_t most_rows_above = 1000;
    bool has_titles = false;
    for (TextRows text(input_); rows_.size() < most_rows_above && text.next();) {
      const TableCells& cells = text.cells();
      // Titles may hold numbers, as in "mu,10,20" for two energies.
      const bool is_head = text.is_comment() || std::ranges::none_of(cells, begins_like_number) ||
                           angle_of_unit(first_filled(cells)) ||
                           (!has_titles && angle_of_title(first_filled(cells))) ||
                           (!has_titles && numbers_its_columns(text));
      rows_.push_back({text, !is_head});
      if (!is_head && count_numbers(cells) >= 2) {
        return;
      }
      has_titles = has_titles || (is_head && !text.is_comment() && count_known(cells) >= 2);
    }
  }

  [[nodiscard]] bool is_known(std::string_view title) const {
    const std::string word = title_word(title);
    return angle_of_title(title) || names_the_azimuth(title) ||
           (!title.empty() && folded(title) == folded(type_.column)) ||
           std::ranges::any_of(type_.layouts, [&](const TableCells& layout) {
             return std::ranges::count(layout, word, title_word) > 0;
           });
  }

  [[nodiscard]] std::size_t count_known(const TableCells& titles) const {
    return std::ranges::count_if(titles, [&](std::string_view one) { return is_known(one); });
  }

  /// R and pandas give no title to the index. With commas, the extra cell may be half a number.
  static TableCells aligned(TableCells titles, const TableHead& head) {
    const TableCells& numbers = head.first_row.cells();
    if (titles.size() + 1 == numbers.size() && titles.size() >= 2 && !titles.front().empty() &&
        head.first_row.separator() != ',' && head.counts_rows(0)) {
      titles.insert(titles.begin(), titles.front().substr(0, 0));
    } else if (titles.size() == numbers.size() + 1 && titles.front().empty()) {
      titles.erase(titles.begin());  // a separator after the "#"
    }
    return titles;
  }

  /// A comment or a caption is prose, unless it has a word for each column.
  [[nodiscard]] bool fits(const TableCells& titles, const Row& row, std::size_t width) const {
    const bool names_a_layout = std::ranges::any_of(type_.layouts, [&](const TableCells& layout) {
      return titles.size() >= layout.size() && width >= layout.size() &&
             count_known({titles.begin(), titles.begin() + std::ssize(layout)}) == layout.size();
    });
    // What had to be split at other separators than the numbers' is most likely a caption.
    const bool is_caption = row.text.cells().size() == 1 && type_.column.empty() &&
                            (titles.empty() || !angle_of_title(titles.front()));
    const bool has_prose =
        type_.column.empty() && width <= 2 && std::ranges::any_of(titles, is_prose);
    return names_a_layout || (titles.size() == width && !is_caption && !has_prose);
  }

  /// Returns the row after them, or the first if there are none.
  std::vector<Row>::iterator choose_titles(TableHead& head) {
    auto after = rows_.begin();
    std::tuple<std::size_t, bool, bool> best{};
    bool below_numbers = false;
    for (auto row = rows_.begin(); row != rows_.end(); ++row) {
      below_numbers = below_numbers || row->may_hold_numbers;
      const TableCells& cells = row->text.cells();
      if (row->may_hold_numbers || (std::get<0>(best) > 0 && angle_of_unit(first_filled(cells)))) {
        continue;
      }
      const TableCells titles = aligned(as_titles(cells), head);
      const bool sure = !row->text.is_comment() && cells.size() >= 2;
      const std::size_t known = count_known(titles);
      const std::tuple merit{known, sure, std::ranges::any_of(titles, names_theta_with_its_unit)};
      const bool may_be_titles = sure || (fits(titles, *row, head.first_row.cells().size()) &&
                                          (known > 0 || !below_numbers));
      if (may_be_titles && merit >= best) {
        best = merit;
        head.titles = titles;
        head.titles_are_sure = sure;
        after = row + 1;
      }
    }
    return after;
  }

  const InputText& input_;
  const RowsType& type_;
  std::vector<Row> rows_;
};

}  // namespace

bool TableHead::in_all_rows(const std::function<bool(const TableCells&)>& holds) const {
  TextRows row = first_row;
  do {
    if (!row.is_comment() && !holds(row.cells())) {
      return false;
    }
  } while (row.next());
  return true;
}

bool TableHead::counts_rows(std::size_t column) const {
  return in_all_rows([&](const TableCells& cells) {
    return column < cells.size() && !cells[column].empty() &&
           cells[column].find_first_not_of("0123456789") == std::string_view::npos;
  });
}

bool TableHead::has_negative_number(std::size_t column) const {
  constexpr double beyond_round_off = -1e-9;
  return !in_all_rows(
      [&](const TableCells& cells) { return !(number_in_cell(cells, column) < beyond_round_off); });
}

TableHead read_table_head(const InputText& input, const RowsType& type) {
  return HeadReader(input, type).read();
}

double number_in_cell(const TableCells& cells, std::size_t column) {
  const std::string_view cell = column < cells.size() ? cells[column] : "";
  return number_in(cell).value_or(std::nan(""));
}

}  // namespace moa
