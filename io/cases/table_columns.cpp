#include "io/cases/table_columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/vector3.hpp"
#include "io/cases/table_angle.hpp"
#include "io/text/typed_words.hpp"

namespace moa {
namespace {

using Place = std::optional<std::size_t>;

bool is_over_the_angle(const TableCells& layout) { return layout.size() == 2; }

class ColumnChooser {
 public:
  ColumnChooser(const InputText& input, const TableHead& head, const RowsType& type)
      : input_(input), head_(head), titles_(head.titles), type_(type) {
    find_value_column();
    find_angle_column();
    find_filled_columns();
  }

  [[nodiscard]] TableColumns choose() const {
    const TableCells& layout = choose_layout();
    TableColumns columns{layout, places_of(layout)};
    if (is_over_the_angle(layout)) {
      refuse_azimuth(columns.places);
      columns.angle = angle_of_table(input_, head_, columns.places, type_.angle);
    }
    return columns;
  }

 private:
  [[nodiscard]] std::string listed_titles(const std::vector<std::size_t>& places) const {
    std::vector<std::string> names;
    for (const std::size_t place : places) {
      if (!head_.title_at(place).empty() && names.size() < 20) {
        names.push_back(quoted_excerpt(head_.title_at(place)));
      }
    }
    return fmt::format("{}", fmt::join(names, ", "));
  }

  [[noreturn]] void refuse_table(const std::string& problem) const {
    input_.refuse(head_.first_row.cells().front(), problem);
  }

  /// The one column whose title `matches`, if any. `name` is what a message calls it.
  [[nodiscard]] Place column_titled(std::string_view name,
                                    const std::function<bool(std::string_view)>& matches) const {
    Place found;
    for (std::size_t place = 0; place < titles_.size(); ++place) {
      if (place != value_ && matches(titles_[place])) {
        if (found) {
          input_.refuse(titles_[place],
                        fmt::format("two columns are titled {}. Keep one", excerpt_of(name)));
        }
        found = place;
      }
    }
    return found;
  }

  [[nodiscard]] Place column_named(std::string_view name) const {
    return column_titled(
        name, [&](std::string_view title) { return title_word(title) == title_word(name); });
  }

  /// The user's own choice: by the exact title, in any case, or without its unit.
  void find_value_column() {
    const std::string_view wanted = trimmed(type_.column);
    if (wanted.empty()) {
      return;
    }
    value_ = column_titled(wanted, [&](std::string_view title) { return title == wanted; });
    if (!value_) {
      value_ = column_titled(wanted, [&](std::string_view title) {
        return folded(title) == folded(wanted) ||
               folded(title.substr(0, title.find_first_of("(["))) == folded(wanted);
      });
    }
    if (!value_) {
      std::vector<std::size_t> all(titles_.size());
      std::iota(all.begin(), all.end(), 0);
      refuse_table(fmt::format("the shape's \"column\" is {}, but {}", quoted_excerpt(wanted),
                               all.empty()
                                   ? "the file has no row with a title for each column"
                                   : "it must be one of the file's titles: " + listed_titles(all)));
    }
  }

  /// Whether a column "mu" holds neutrinos of that flavor, by what stands beside it.
  [[nodiscard]] bool is_flavor(std::size_t place) const {
    if (place == 0 || !may_name_a_flavor(titles_[place]) || head_.has_negative_number(place) ||
        column_named("value")) {
      return false;
    }
    return angle_ || head_.has_negative_number(0) ||
           std::ranges::any_of(titles_, names_another_flavor);
  }

  /// The first that names the polar angle, but a cosine rather than θ.
  void find_angle_column() {
    for (std::size_t place = 0; place < titles_.size(); ++place) {
      const std::optional<AngleKind> kind = angle_of_title(titles_[place]);
      if (!kind || place == value_ || is_flavor(place)) {
        continue;
      }
      const bool is_better = angle_ && kind == AngleKind::cosine &&
                             type_.angle <= AngleKind::cosine &&
                             (angle_of_title(titles_[*angle_]) != AngleKind::cosine ||
                              may_name_a_flavor(titles_[*angle_]));
      if (!angle_ || is_better) {
        angle_ = place;
      }
    }
    if (angle_) {
      const std::string name = folded(titles_[*angle_]);
      angle_ = column_titled(name, [&](std::string_view title) { return folded(title) == name; });
    }
  }

  /// Those with a title or a number, but for an index.
  void find_filled_columns() {
    const TableCells& cells = head_.first_row.cells();
    for (std::size_t place = 0; place < std::max(cells.size(), titles_.size()); ++place) {
      if ((place < cells.size() && !cells[place].empty()) || !head_.title_at(place).empty()) {
        filled_.push_back(place);
      }
    }
    while (!titles_.empty() && begins_with_an_index()) {
      filled_.erase(filled_.begin());
    }
  }

  [[nodiscard]] bool begins_with_an_index() const {
    const std::size_t first = filled_.front();
    if (filled_.size() < 2 || first == value_ || !may_name_an_index(head_.title_at(first)) ||
        !head_.counts_rows(first)) {
      return false;
    }
    if (angle_) {
      return filled_.size() > 2 || head_.title_at(first).empty();
    }
    // pandas may also have made whole degrees its index, and then the next column holds values.
    return layout_of_width() == nullptr &&
           (filled_.size() > 4 || head_.has_negative_number(filled_[1]));
  }

  [[nodiscard]] const TableCells* layout_of_width() const {
    const auto found = std::ranges::find(type_.layouts, filled_.size(), &TableCells::size);
    return found == type_.layouts.end() ? nullptr : &*found;
  }

  [[nodiscard]] std::vector<Place> titled_places(const TableCells& layout) const {
    std::vector<Place> places;
    for (std::size_t i = 0; i + 1 < layout.size(); ++i) {
      places.push_back(is_over_the_angle(layout) ? angle_ : column_named(layout[i]));
    }
    places.push_back(value_ ? value_ : column_named(layout.back()));
    return places;
  }

  [[nodiscard]] std::size_t count_titled(const TableCells& layout) const {
    return layout.size() - std::ranges::count(titled_places(layout), Place());
  }

  [[nodiscard]] bool begins_with_unit_vectors() const {
    return filled_.size() >= 4 && head_.in_all_rows([&](const TableCells& cells) {
      const Vector3 vector{number_in_cell(cells, filled_[0]), number_in_cell(cells, filled_[1]),
                           number_in_cell(cells, filled_[2])};
      return std::abs(norm(vector) - 1) < 0.01;
    });
  }

  [[nodiscard]] const TableCells& choose_layout() const {
    const TableCells& last = type_.layouts.back();
    if (is_over_the_angle(last) && type_.angle != AngleKind::untold) {
      return last;
    }
    // A component of a direction may also be titled "mu" or "cos_x".
    const bool holds_directions = begins_with_unit_vectors() && !column_named("value");
    // At first with a title for each column, and then for all but that of the values.
    for (const int untitled : {0, 1}) {
      for (const TableCells& layout : type_.layouts) {
        const std::vector<Place> places = titled_places(layout);
        if (std::count(places.begin(), places.end() - untitled, Place()) == 0 &&
            !(is_over_the_angle(layout) && holds_directions)) {
          return layout;
        }
      }
    }
    if (angle_ && head_.titles_are_sure && !holds_directions) {
      input_.refuse(titles_[*angle_],
                    fmt::format("the column {} seems to hold an angle, but the file must hold {}",
                                quoted_excerpt(titles_[*angle_]), describe(type_)));
    }
    const TableCells* layout = layout_of_width();
    if (layout == nullptr || (value_ && *value_ != filled_.back())) {
      refuse_table(
          fmt::format("the table has {} column{}, but it must be {}. Other columns need a row of "
                      "titles that names these",
                      filled_.size(), filled_.size() == 1 ? "" : "s", describe(type_)));
    }
    const bool titles_are_axes = filled_.size() == 2 && folded(head_.title_at(filled_[0])) == "x";
    if (!titles_are_axes && std::ranges::any_of(type_.layouts, [&](const TableCells& other) {
          return count_titled(other) > count_titled(*layout) + 1;
        })) {
      refuse_table(fmt::format("the titles are {}, but a table of {} columns must have [{}]",
                               listed_titles(filled_), filled_.size(), fmt::join(*layout, ", ")));
    }
    return *layout;
  }

  /// Columns without a known title are taken in their order.
  [[nodiscard]] std::vector<std::size_t> places_of(const TableCells& layout) const {
    const std::vector<Place> titled = titled_places(layout);
    std::vector<std::size_t> spare = filled_;
    std::erase_if(spare,
                  [&](std::size_t place) { return std::ranges::count(titled, Place(place)) > 0; });
    std::vector<std::size_t> places;
    for (const Place& place : titled) {
      if (place) {
        places.push_back(*place);
        continue;
      }
      if (spare.empty()) {
        refuse_table(fmt::format("the table has no column for {}", layout[places.size()]));
      }
      if (places.empty() && is_over_the_angle(layout) && filled_.size() > 2 &&
          !head_.has_negative_number(spare.front())) {
        refuse_table(
            "no title tells which column holds the angle. Title it cos_theta, theta_rad or "
            "theta_deg");
      }
      if (places.size() + 1 == layout.size() && spare.size() > 1) {
        refuse_several_values(spare);
      }
      places.push_back(spare.front());
      spare.erase(spare.begin());
    }
    return places;
  }

  [[noreturn]] void refuse_several_values(const std::vector<std::size_t>& places) const {
    refuse_azimuth(places);
    const std::string titles = listed_titles(places);
    refuse_table(fmt::format(
        "the table has {} columns that could hold the values. {}", places.size(),
        titles.empty()
            ? R"(Give each a title, and pick one with the shape's "column")"
            : fmt::format(
                  R"(Pick one of {} by its title, as in "column": {} beside the file's name)",
                  titles, quoted_excerpt(head_.title_at(places.back())))));
  }

  void refuse_azimuth(const std::vector<std::size_t>& places) const {
    for (const std::size_t place : places) {
      if (place != value_ && names_the_azimuth(head_.title_at(place))) {
        input_.refuse(titles_[place],
                      fmt::format("the column {} seems to hold an azimuth, but the file must hold "
                                  "{}. If it holds the values, name it as the shape's \"column\"",
                                  quoted_excerpt(titles_[place]), describe(type_)));
      }
    }
  }

  const InputText& input_;
  const TableHead& head_;
  const TableCells& titles_;
  const RowsType& type_;
  Place value_;
  Place angle_;
  std::vector<std::size_t> filled_;
};

}  // namespace

TableColumns choose_table_columns(const InputText& input, const TableHead& head,
                                  const RowsType& type) {
  return ColumnChooser(input, head, type).choose();
}

}  // namespace moa
