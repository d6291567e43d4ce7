#pragma once

#include <array>
#include <charconv>

namespace moa {

/// The nearest number that has so many significant decimal digits, at most 17. Unlike std::stod, it
/// does not depend on the locale, which a program that holds Moa may have changed.
inline double rounded_to_digits(double value, int digits) {
  std::array<char, 32> text{};
  const char* const end = std::to_chars(text.data(), text.data() + text.size(), value,
                                        std::chars_format::scientific, digits - 1)
                              .ptr;
  std::from_chars(text.data(), end, value);
  return value;
}

}  // namespace moa
