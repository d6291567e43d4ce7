#include "io/cases/options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <numeric>

namespace moa {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto lower = [](unsigned char c) { return std::tolower(c); };
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t replaced = diagonal + (lower(letter) == lower(b[j]) ? 0 : 1);
      diagonal = std::exchange(row[j + 1], std::min({replaced, row[j] + 1, row[j + 1] + 1}));
    }
  }
  return row.back();
}

std::string describe(const NumberType& type) {
  const std::string noun = type.whole ? "whole number" : "number";
  const Bounds& bounds = type.bounds;
  const std::string range =
      bounds.low_excluded ? fmt::format("above {:g} and at most {:g}", bounds.low, bounds.high)
                          : fmt::format("from {:g} to {:g}", bounds.low, bounds.high);
  const std::string automatic =
      type.may_be_automatic ? fmt::format(", or \"{}\"", automatic_word) : "";
  if (type.arity == Arity::three) {
    return fmt::format("a list of three {}s {}{}", noun, range, automatic);
  }
  return fmt::format("a {} {}{}{}", noun, range,
                     type.arity == Arity::one ? "" : ", or a list of three", automatic);
}

std::string describe(const RowsType& type) {
  std::vector<std::string> layouts;
  layouts.reserve(type.layouts.size());
  for (const auto& columns : type.layouts) {
    layouts.push_back(fmt::format("[{}]", fmt::join(columns, ", ")));
  }
  return fmt::format("a list of 1 to {} rows of numbers, all {}", type.max_rows,
                     fmt::join(layouts, " or all "));
}

std::string nearest_word(std::string_view word, const std::vector<std::string>& known) {
  word = word.substr(0, 100);
  // A key typed without its unit is many edits from the right one, but it is that key's start.
  const auto distance = [&](const std::string& candidate) -> std::size_t {
    return word.size() > 2 && candidate.starts_with(word) ? 0 : edit_distance(word, candidate);
  };
  return known.empty() ? "" : *std::ranges::min_element(known, {}, distance);
}

}  // namespace moa
