#include "io/cases/table_columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "core/base/vector3.hpp"
#include "io/text/typed_words.hpp"

namespace moa {
namespace {

using Place = std::optional<std::size_t>;

constexpr std::string_view how_to_state_the_angle =
    R"(Title the column cos_theta, theta_rad or theta_deg, or give one of these as the shape's "angle")";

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
      refuse_what_is_no_value_over_theta(columns.places);
      columns.angle = angle_in(columns.places.front());
    }
    return columns;
  }

 private:
  [[nodiscard]] std::string_view title_at(std::size_t place) const {
    return place < titles_.size() ? titles_[place] : "";
  }

  [[nodiscard]] std::string listed_titles(const std::vector<std::size_t>& places) const {
    std::vector<std::string> names;
    for (const std::size_t place : places) {
      if (!title_at(place).empty() && names.size() < 20) {
        names.push_back(quoted_excerpt(title_at(place)));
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
      if ((place < cells.size() && !cells[place].empty()) || !title_at(place).empty()) {
        filled_.push_back(place);
      }
    }
    // pandas may also have made whole degrees its index, and then the next column holds values.
    const auto is_one_too_many = [&] {
      return filled_.size() > 2 &&
             (angle_ || (layout_of_width() == nullptr &&
                         (filled_.size() > 4 || head_.has_negative_number(filled_[1]))));
    };
    while (!titles_.empty() && is_one_too_many() && filled_.front() != value_ &&
           may_name_an_index(title_at(filled_.front())) && head_.counts_rows(filled_.front())) {
      filled_.erase(filled_.begin());
    }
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
    return filled_.size() == 4 && head_.in_all_rows([&](const TableCells& cells) {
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
    for (const TableCells& layout : type_.layouts) {
      if (count_titled(layout) == layout.size()) {
        return layout;
      }
    }
    // The titles may leave open only which column has the values.
    for (const TableCells& layout : type_.layouts) {
      const std::vector<Place> places = titled_places(layout);
      const bool only_seems_so = is_over_the_angle(layout) && begins_with_unit_vectors();
      if (std::count(places.begin(), places.end() - 1, Place()) == 0 && !only_seems_so) {
        return layout;
      }
    }
    if (angle_ && head_.titles_are_sure && !begins_with_unit_vectors()) {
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
    const bool titles_are_axes = filled_.size() == 2 && folded(title_at(filled_[0])) == "x";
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
                  titles, quoted_excerpt(title_at(places.back())))));
  }

  void refuse_azimuth(const std::vector<std::size_t>& places) const {
    for (const std::size_t place : places) {
      if (place != value_ && names_the_azimuth(title_at(place))) {
        input_.refuse(titles_[place],
                      fmt::format("the column {} seems to hold an azimuth, but the file must hold "
                                  "{}. If it holds the values, name it as the shape's \"column\"",
                                  quoted_excerpt(titles_[place]), describe(type_)));
      }
    }
  }

  /// A first row "0,1" that alone is out of order and has no decimal point.
  [[nodiscard]] bool begins_with_numbered_titles() const {
    std::vector<double> angles;
    const bool fits =
        head_.first_row.cells() == TableCells{"0", "1"} &&
        head_.in_all_rows([&](const TableCells& cells) {
          angles.push_back(number_in_cell(cells, 0));
          return angles.size() == 1 || cells.front().find('.') != std::string_view::npos;
        });
    const auto is_ordered = [](std::span<const double> numbers) {
      return std::ranges::is_sorted(numbers) || std::ranges::is_sorted(numbers, std::greater());
    };
    return fits && !is_ordered(angles) && is_ordered(std::span(angles).subspan(1));
  }

  void refuse_what_is_no_value_over_theta(const std::vector<std::size_t>& places) const {
    refuse_azimuth(places);
    if (const std::string_view title = title_at(places.back()); names_a_value_per_theta(title)) {
      input_.refuse(title, fmt::format("the column {} seems to be per unit of θ, but the values "
                                       "must be per solid angle. Divide them by sin θ",
                                       quoted_excerpt(title)));
    }
    if (titles_.empty() && begins_with_numbered_titles()) {
      refuse_table(
          "the row 0, 1 may be the titles that pandas gives to columns without a name. Remove it, "
          "or write 0.0 if it is data");
    }
  }

  /// By the title, or by a row of units below it.
  [[nodiscard]] AngleKind stated_angle(std::size_t place) const {
    const AngleKind titled = angle_of_title(title_at(place)).value_or(AngleKind::untold);
    for (const TableCells& row : head_.rows) {
      const auto unit = place < row.size() ? angle_of_unit(row[place]) : std::nullopt;
      if (titled == AngleKind::untold && unit && row.size() >= 2 &&
          std::ranges::none_of(row, is_prose) && row.size() <= head_.first_row.cells().size()) {
        return *unit;
      }
    }
    return titled;
  }

  [[nodiscard]] AngleKind angle_in(std::size_t place) const {
    const AngleKind stated = stated_angle(place);
    if (type_.angle != AngleKind::untold && stated != AngleKind::untold && stated != type_.angle) {
      refuse_table(fmt::format(R"(the shape's "angle" is "{}", but the file's titles say {})",
                               angle_kind_names[static_cast<int>(type_.angle)],
                               angle_kind_names[static_cast<int>(stated)]));
    }
    if (const AngleKind known = std::max(type_.angle, stated); known != AngleKind::untold) {
      return known;
    }
    const bool is_a_caption = !head_.titles_are_sure &&
                              folded(title_at(place)).starts_with("ang") &&
                              head_.has_negative_number(place);
    if (place == angle_ && !is_a_caption) {
      input_.refuse(titles_[place],
                    fmt::format("the column {} holds an angle in no stated unit. {}",
                                quoted_excerpt(titles_[place]), how_to_state_the_angle));
    }
    refuse_if_a_caption_speaks_of_theta(place);
    return AngleKind::cosine;
  }

  /// Numbers that are none of them negative could be θ as well as its cosine.
  void refuse_if_a_caption_speaks_of_theta(std::size_t place) const {
    for (const TableCells& row : head_.rows) {
      if (speaks_of_theta(row) && !head_.has_negative_number(place)) {
        input_.refuse(row.front(),
                      fmt::format("this line suggests that the table is over θ and not cos θ. {}",
                                  how_to_state_the_angle));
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
