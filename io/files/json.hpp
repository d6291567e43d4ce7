#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace moa {

/// Keeps keys in the order written. Include <nlohmann/json.hpp> to use more than the name.
using Json = nlohmann::ordered_json;

/// Indented JSON with short lists of numbers on one line, and a final newline.
std::string pretty(const Json& document);

/// On one line, without a newline.
std::string compact(const Json& document);

}  // namespace moa
