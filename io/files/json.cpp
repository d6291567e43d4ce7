#include "io/files/json.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

namespace moa {
namespace {

std::string indented(const Json& value, const std::string& indent) {  // NOLINT(misc-no-recursion)
  if (!value.is_structured() || value.empty()) {
    return compact(value);
  }
  const bool one_line = value.is_array() && std::ranges::all_of(value, [](const Json& item) {
                          return item.is_number() || item.is_null();
                        });
  const std::string inner = indent + "  ";
  std::vector<std::string> items;
  for (const auto& [key, item] : value.items()) {
    items.push_back((value.is_object() ? compact(key) + ": " : "") + indented(item, inner));
  }
  const std::string body =
      one_line ? fmt::format("{}", fmt::join(items, ", "))
               : fmt::format("\n{}{}\n{}", inner, fmt::join(items, ",\n" + inner), indent);
  return value.is_object() ? "{" + body + "}" : "[" + body + "]";
}

}  // namespace

std::string pretty(const Json& document) { return indented(document, "") + "\n"; }

std::string compact(const Json& document) {
  return document.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace moa
