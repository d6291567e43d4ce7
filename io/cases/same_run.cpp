#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/errors.hpp"
#include "io/cases/case_io.hpp"

namespace moa {

void check_same_run(const Case& stored, const Case& wanted) {
  constexpr std::array free_keys{
      "name",       "description",       "published",      "output",           "metrics",
      "time.end_s", "time.latest_end_s", "time.max_steps", "pic.stored_stages"};
  const Json before = case_to_json(stored);
  for (const Json& change : Json::diff(before, case_to_json(wanted))) {
    const std::string pointer = change.at("path");
    std::string key = pointer.substr(1);
    std::ranges::replace(key, '/', '.');
    if (std::ranges::none_of(free_keys, [&](const char* free) { return key.starts_with(free); })) {
      throw InputError(
          wanted.file, key, change.contains("value") ? change["value"].dump() : "left out",
          fmt::format("the run was made with {} (see {}). Only these can change in a run: {}",
                      change["op"] == "add"
                          ? "none"
                          : before.value(Json::json_pointer(pointer), Json()).dump(),
                      stored.file, fmt::join(free_keys, ", ")));
    }
  }
  if (wanted.time.end_s < stored.time.end_s) {
    throw InputError(wanted.file, "time.end_s", fmt::to_string(wanted.time.end_s.value_or(0)),
                     fmt::format("a run can only be extended, so it must be at least {}",
                                 stored.time.end_s.value()));
  }
}

}  // namespace moa
