#include "io/cases/table_angle.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "io/text/typed_words.hpp"

namespace moa {
namespace {

constexpr std::string_view how_to_state_the_angle =
    R"(Title the column cos_theta, theta_rad or theta_deg, or give one of these as the shape's "angle")";

/// A first row "0,1" that alone is out of order and has no decimal point.
bool begins_with_numbered_titles(const TableHead& head) {
  if (!head.titles.empty() || head.first_row.cells() != TableCells{"0", "1"}) {
    return false;
  }
  std::vector<double> angles;
  const bool others_have_points = head.in_all_rows([&](const TableCells& cells) {
    angles.push_back(number_in_cell(cells, 0));
    return angles.size() == 1 || cells.front().find('.') != std::string_view::npos;
  });
  const auto is_ordered = [](std::span<const double> numbers) {
    return std::ranges::is_sorted(numbers) || std::ranges::is_sorted(numbers, std::greater());
  };
  return others_have_points && !is_ordered(angles) && is_ordered(std::span(angles).subspan(1));
}

void refuse_other_quantities(const InputText& input, const TableHead& head,
                             const std::vector<std::size_t>& places) {
  if (const std::string_view title = head.title_at(places.back()); names_a_value_per_theta(title)) {
    input.refuse(title, fmt::format("the column {} seems to be per unit of θ, but the values must "
                                    "be per solid angle. Divide them by sin θ",
                                    quoted_excerpt(title)));
  }
  if (const std::string_view title = head.title_at(places.front());
      head.titles.size() > 2 && names_the_edge_of_a_bin(title)) {
    input.refuse(title, fmt::format("the column {} seems to hold the edges of bins, but the table "
                                    "must give their centres",
                                    quoted_excerpt(title)));
  }
  if (begins_with_numbered_titles(head)) {
    input.refuse(head.first_row.cells().front(),
                 "the row 0, 1 may be the titles that pandas gives to columns without a name. "
                 "Remove it, or write 0.0 if it is data");
  }
}

/// By the title, or by a row of units below it.
AngleKind angle_stated_in_file(const TableHead& head, std::size_t place) {
  const AngleKind titled = angle_of_title(head.title_at(place)).value_or(AngleKind::untold);
  if (titled != AngleKind::untold) {
    return titled;
  }
  for (const TableCells& row : head.rows) {
    const bool may_be_units = row.size() >= 2 && place < row.size() &&
                              row.size() <= head.first_row.cells().size() &&
                              std::ranges::none_of(row, is_prose);
    if (const auto unit = may_be_units ? angle_of_unit(row[place]) : std::nullopt) {
      return *unit;
    }
  }
  return AngleKind::untold;
}

void refuse_signs_of_theta(const InputText& input, const TableHead& head, std::size_t place) {
  const bool could_be_theta = !head.has_negative_number(place);
  const std::string_view title = head.title_at(place);
  const bool is_a_caption = !head.titles_are_sure && may_begin_a_caption(title) && !could_be_theta;
  if (angle_of_title(title) && !is_a_caption) {
    input.refuse(title, fmt::format("the column {} holds an angle in no stated unit. {}",
                                    quoted_excerpt(title), how_to_state_the_angle));
  }
  if (const auto row = std::ranges::find_if(head.rows, speaks_of_theta);
      could_be_theta && row != head.rows.end()) {
    input.refuse(row->front(),
                 fmt::format("this line suggests that the table is over θ and not cos θ. {}",
                             how_to_state_the_angle));
  }
}

}  // namespace

AngleKind angle_of_table(const InputText& input, const TableHead& head,
                         const std::vector<std::size_t>& places, AngleKind chosen) {
  refuse_other_quantities(input, head, places);
  const AngleKind stated = angle_stated_in_file(head, places.front());
  if (stated == AngleKind::untold && chosen == AngleKind::untold) {
    refuse_signs_of_theta(input, head, places.front());
    return AngleKind::cosine;
  }
  if (stated != AngleKind::untold && chosen != AngleKind::untold && stated != chosen) {
    input.refuse(head.first_row.cells().front(),
                 fmt::format(R"(the shape's "angle" is "{}", but the file's titles say {})",
                             angle_kind_names[static_cast<int>(chosen)],
                             angle_kind_names[static_cast<int>(stated)]));
  }
  return stated == AngleKind::untold ? chosen : stated;
}

}  // namespace moa
