// Every key that any case can have, gathered from the declaration, for the schema and the manual.
#pragma once

#include "io/cases/options.hpp"

namespace moa {

enum class OptionKind : std::uint8_t {
  section,
  section_list,
  numbers,
  rows,
  choice,
  faces,
  profile,
  flag,
  text
};

struct OptionEntry {
  std::string name;
  std::string help;
  OptionKind kind = OptionKind::section;
  bool required = false;
  bool conditional = false;  // it exists only with some values of other keys
  std::string default_json;  // empty if it has no default

  NumberType numbers;
  RowsType rows;
  std::vector<std::string_view> choices;
  int max_length = 0;
  std::vector<OptionEntry> children;

  /// Whether both are sections with the same keys, as all species are.
  [[nodiscard]] bool has_keys_of(const OptionEntry& other) const;
};

/// The section that is the whole case.
OptionEntry option_catalog();

}  // namespace moa
