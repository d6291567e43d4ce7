#include "studies/inspection/named_wavevectors.hpp"

#include <cmath>
#include <nlohmann/json.hpp>
#include <optional>

#include "core/base/errors.hpp"
#include "io/files/json.hpp"

namespace moa {
namespace {

/// Three numbers with commas between them.
std::optional<Vector3> parse_vector(const std::string& text) {
  const Json list = Json::parse(text.starts_with('[') ? text : "[" + text + "]", nullptr, false);
  if (!list.is_array() || list.size() != 3) {
    return std::nullopt;
  }
  Vector3 vector{};
  for (int axis = 0; axis < 3; ++axis) {
    if (!list[axis].is_number() || std::abs(list[axis].get<double>()) > 1e30) {
      return std::nullopt;
    }
    vector[axis] = list[axis];
  }
  return vector;
}

}  // namespace

theory::Wavevectors wavevectors_named(const std::string& k, const std::string& along) {
  const auto refuse = [](const char* key, const std::string& value, const char* allowed) {
    return InputError("the command line", key, "\"" + value + "\"", allowed);
  };
  if (!k.empty() && !along.empty()) {
    throw refuse("--along", along, "it cannot be combined with --k");
  }
  if (!k.empty()) {
    if (const std::optional<Vector3> vector = parse_vector(k)) {
      return theory::Wavevectors::only(*vector);
    }
    throw refuse("--k", k, "it must be three numbers in 1/cm, as in --k 0,0,2.5");
  }
  if (along.empty()) {
    return theory::Wavevectors::all();
  }
  if (along == "x" || along == "y" || along == "z") {
    return theory::Wavevectors::along(theory::Wavevectors::all().axes[along[0] - 'x']);
  }
  if (const std::optional<Vector3> axis = parse_vector(along); axis && norm(*axis) > 0) {
    return theory::Wavevectors::along(*axis);
  }
  throw refuse("--along", along, "it must be x, y, z or a direction such as 1,0,1");
}

}  // namespace moa
