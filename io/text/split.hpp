// Cutting text into lines, and lines into fields, without copying it.
#pragma once

#include <algorithm>
#include <string_view>

namespace moa {

/// Removes from `rest` the first `length` bytes, which it returns, and the separator after them.
inline std::string_view take_field(std::string_view& rest, std::size_t length) {
  const std::string_view field = rest.substr(0, length);
  rest.remove_prefix(std::min(field.size() + 1, rest.size()));
  return field;
}

/// The same up to the first `separator`, or to the end. Called until `rest` is empty, it gives what
/// std::getline does: "a,,b," has the fields "a", "" and "b".
inline std::string_view take_until(std::string_view& rest, char separator) {
  return take_field(rest, rest.find(separator));
}

/// Two parts of one text, and all that lies between them.
inline std::string_view spanning(std::string_view first, std::string_view last) {
  return {first.begin(), last.end()};
}

/// The position of the first `separator` outside double quotes, or the length of `text`. A space as
/// the separator stands for a tab too.
inline std::size_t find_unquoted(std::string_view text, char separator) {
  bool in_quotes = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '"') {
      in_quotes = !in_quotes;
    } else if (!in_quotes && (text[i] == separator || (separator == ' ' && text[i] == '\t'))) {
      return i;
    }
  }
  return text.size();
}

}  // namespace moa
