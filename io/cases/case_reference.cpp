// The tables of keys in the manual.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "io/cases/case_schema.hpp"
#include "io/cases/option_catalog.hpp"

namespace moa {
namespace {

std::string allowed_values(const OptionEntry& entry) {
  switch (entry.kind) {
    case OptionKind::section:
      return "a section";
    case OptionKind::section_list:
      return fmt::format("a section, or a list of up to {}", entry.max_length);
    case OptionKind::numbers:
      return describe(entry.numbers);
    case OptionKind::rows:
      return describe(entry.rows) + ", or a CSV file";
    case OptionKind::choice:
      return fmt::format("`{}`", fmt::join(entry.choices, "`, `"));
    case OptionKind::faces:
      return boost::replace_all_copy(std::string(allowed_faces), "\"", "`");
    case OptionKind::profile:
      return std::string(allowed_profile);
    case OptionKind::flag:
      return "`true`, `false`";
    case OptionKind::text:
      break;
  }
  return "text";
}

std::string default_cell(const OptionEntry& entry) {
  std::string value = entry.default_json;
  std::erase(value, '"');
  if (entry.required) {
    return "Required";
  }
  return value.empty() ? "" : "`" + value + "`";
}

/// The table of one section, and after it those of the sections within. `prefix` is what its keys
/// are shown with: sections that have the same keys share a table, in which the keys stand alone.
// NOLINTNEXTLINE(misc-no-recursion)
std::string reference_tables(const OptionEntry& section, const std::string& heading,
                             const std::string& prefix) {
  std::string table =
      fmt::format("\n### {}\n\n| Key | Values | Default | Meaning |\n|---|---|---|---|\n", heading);
  std::string inner_tables;
  for (const OptionEntry& entry : section.children) {
    table += fmt::format("| `{}{}` | {} | {} | {} |\n", prefix, entry.name, allowed_values(entry),
                         default_cell(entry), boost::replace_all_copy(entry.help, "|", "\\|"));
    std::vector<std::string> alike;
    for (const OptionEntry& other : section.children) {
      if (other.has_keys_of(entry)) {
        alike.push_back(prefix + other.name);
      }
    }
    if (!alike.empty() && alike.front() == prefix + entry.name) {
      inner_tables += reference_tables(entry, fmt::format("`{}`", fmt::join(alike, "`, `")),
                                       alike.size() == 1 ? alike.front() + "." : "");
    }
  }
  return table + inner_tables;
}

}  // namespace

std::string case_reference() { return reference_tables(option_catalog(), "Top level", ""); }

}  // namespace moa
