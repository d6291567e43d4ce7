#include "io/cases/profile_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/problem/profile_means.hpp"
#include "io/cases/case_syntax.hpp"
#include "io/profiles/cell_profile.hpp"
#include "io/text/typed_words.hpp"

namespace moa {
namespace {

/// Whether `set` names the column's key, or the flux factor of which that is a component.
bool names_column(const std::vector<std::string>& set, const Case& setup,
                  const ProfileColumn& column) {
  std::vector<std::string> key = leading_key(key_of_column(setup, column));
  if (is_flux(column.quantity) && set.size() < key.size()) {
    key.pop_back();
  }
  const auto same = [&](const std::string& typed, const std::string& own) {
    const bool is_heavy = own == "xbar" || own.starts_with("mu") || own.starts_with("tau");
    return typed == own ||
           (is_heavy && (typed == "x" || (typed == "xbar" && own.ends_with("bar"))));
  };
  return std::ranges::equal(set, key, same);
}

}  // namespace

std::vector<std::string> outvoted_settings(const Case& setup,
                                           const std::vector<std::string>& settings) {
  std::vector<std::string> warnings;
  if (!setup.profile) {
    return warnings;
  }
  for (const std::string& setting : settings) {
    const std::vector<ProfileColumn>& columns = setup.profile->columns;
    const auto replaced = std::ranges::find_if(columns, [&](const ProfileColumn& column) {
      return names_column(leading_key(setting), setup, column);
    });
    if (replaced != columns.end()) {
      warnings.push_back(
          fmt::format("the setting {} has no effect on {}, which the profile replaces",
                      excerpt_of(setting), key_of_column(setup, *replaced)));
    }
  }
  return warnings;
}

std::vector<std::string> thin_profile_warnings(const Case& setup) {
  constexpr double largest_error = 0.05;
  if (!setup.profile) {
    return {};
  }
  for (const ProfileColumn& column : setup.profile->columns) {
    if (const double error = error_of_sampling(setup, column); error > largest_error) {
      return {fmt::format(
          "profile: {} changes too fast for the cells. They take the values at their centres, and "
          "so miss its integral by {:.0f}%. Use more cells, or a smoother profile.",
          key_of_column(setup, column), 100 * error)};
    }
  }
  return {};
}

}  // namespace moa
