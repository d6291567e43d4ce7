#include "io/profiles/typed_profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/errors.hpp"
#include "io/text/text_rows.hpp"
#include "io/text/typed_words.hpp"

namespace moa {
namespace {

void add_list(const std::string& key, const Json& list, TypedProfile& profile) {
  if (!list.is_array() || list.empty() || list.size() > max_profile_rows) {
    profile.refuse(key, excerpt_of(compact(list)),
                   fmt::format("it must be a list of up to {} numbers", max_profile_rows));
  }
  const bool has_vectors = list.front().is_array();
  for (int axis = 0; axis < (has_vectors ? 3 : 1); ++axis) {
    TypedColumn column{has_vectors ? fmt::format("{}.{}", key, axis) : key, {}};
    for (const Json& row : list) {
      const Json& item = has_vectors && row.is_array() && row.size() == 3 ? row[axis] : row;
      std::optional<double> number;
      if (item.is_string()) {
        number = parse_number(item.get_ref<const std::string&>());
      } else if (item.is_number()) {
        number = item.get<double>();
      }
      if (!number || (has_vectors && !row.is_array())) {
        profile.refuse_row(key, column.values.size(), excerpt_of(compact(row)),
                           has_vectors ? "it must be a list of three finite numbers"
                                       : "it must be a finite number");
      }
      column.values.push_back(*number);
    }
    profile.columns.push_back(std::move(column));
  }
}

/// A dotted key may also be spelled as objects within each other.
// NOLINTNEXTLINE(misc-no-recursion)
void add_lists(const std::string& prefix, const Json& object, TypedProfile& profile) {
  for (const auto& [key, value] : object.items()) {
    if (value.is_object()) {
      add_lists(prefix + key + ".", value, profile);
    } else if (!value.is_null()) {
      add_list(prefix + key, value, profile);
    }
  }
}

bool names_coordinate(std::string_view title) {
  return std::ranges::count(coordinate_keys, folded(title)) > 0;
}

/// Moves on to the row of titles. That may be a comment, as NumPy writes it.
std::vector<std::string_view> take_profile_titles(const InputText& input, TextRows& row) {
  constexpr int most_lines_above = 200;
  for (int line = 0; line < most_lines_above && row.next(); ++line) {
    if (std::ranges::any_of(row.cells(), names_coordinate)) {
      return row.cells();
    }
  }
  throw InputError(input.name() +
                   ": there is no column of numbers under the title z_cm, x_cm, y_cm or r_cm. A "
                   "profile's table needs "
                   "titles such as z_cm,matter.density_g_per_cm3, and two rows or more");
}

bool is_rule_under_titles(const std::vector<std::string_view>& cells) {
  return std::ranges::all_of(cells, [](std::string_view cell) {
    return cell.find_first_not_of("-=:+") == std::string_view::npos;
  });
}

/// Leaves out the rows' numbers, which pandas writes first and without a title, and columns of
/// remarks. Numbers under any other title stay, so that a mistyped key is refused.
std::vector<std::size_t> columns_with_values(const std::vector<std::string_view>& titles,
                                             TextRows rows) {
  std::vector<bool> has_values(titles.size());
  for (std::size_t i = 0; i < titles.size(); ++i) {
    has_values[i] = names_coordinate(titles[i]) || titles[i].find('.') != std::string_view::npos;
  }
  while (rows.next()) {
    for (std::size_t i = 0; i < std::min(titles.size(), rows.cells().size()); ++i) {
      has_values[i] = has_values[i] || (!rows.is_comment() && number_in(rows.cells()[i]));
    }
  }
  std::vector<std::size_t> columns;
  for (std::size_t i = titles.front().empty() ? 1 : 0; i < titles.size(); ++i) {
    if (has_values[i]) {
      columns.push_back(i);
    }
  }
  return columns;
}

}  // namespace

void TypedProfile::refuse(const std::string& key, const std::string& value,
                          const std::string& allowed) const {
  throw InputError(file, (is_in_case ? "profile." : "") + excerpt_of(key), value, allowed);
}

void TypedProfile::refuse_row(const std::string& key, std::size_t row, const std::string& value,
                              const std::string& allowed) const {
  if (cells) {
    const auto [x, y, z] = *cells;
    throw InputError(file,
                     fmt::format("{} in cell ({}, {}, {})", key, row / z / y, row / z % y, row % z),
                     value, allowed);
  }
  if (!is_in_case) {
    throw InputError(fmt::format("{}: line {}", file, lines[row]), key, value, allowed);
  }
  throw InputError(file, fmt::format("profile.{}[{}]", excerpt_of(key), row), value, allowed);
}

TypedProfile profile_in_case(const Json& object, const std::string& file) {
  TypedProfile profile{.file = file, .is_in_case = true};
  add_lists("", object, profile);
  return profile;
}

TypedProfile profile_in_table(const InputText& input) {
  TypedProfile profile{.file = input.name()};
  TextRows row(input);
  const std::vector<std::string_view> titles = take_profile_titles(input, row);
  const std::vector<std::size_t> taken = columns_with_values(titles, row);
  for (const std::size_t i : taken) {
    profile.columns.push_back({std::string(titles[i]), {}});
  }
  std::size_t line = 1;
  const char* counted = input.text().data();
  while (row.next()) {
    const std::vector<std::string_view>& cells = row.cells();
    if (row.is_comment() || is_rule_under_titles(cells)) {
      continue;
    }
    if (cells.size() > titles.size()) {
      input.refuse(cells[titles.size()],
                   fmt::format("the row has {} cells, but the table has {} titles. With decimal "
                               "commas, separate the cells by semicolons or tabs",
                               cells.size(), titles.size()));
    }
    if (profile.lines.size() == max_profile_rows) {
      input.refuse(cells.front(),
                   fmt::format("the table has too many rows: the limit is {}", max_profile_rows));
    }
    for (std::size_t i = 0; i < taken.size(); ++i) {
      profile.columns[i].values.push_back(row.number(taken[i], excerpt_of(titles[taken[i]])));
    }
    const char* const reached = cells.back().data();
    line += std::count(counted, reached, '\n');
    counted = reached;
    profile.lines.push_back(line);
  }
  row.check_commas();
  return profile;
}

}  // namespace moa
