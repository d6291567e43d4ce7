// The text of a case and of `--set`, up to the parsed document.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>
#include <set>

#include "core/case_io.hpp"
#include "core/errors.hpp"
#include "core/files.hpp"

namespace moa {
namespace {

constexpr int max_nesting = 32;

/// "a.b[2].c" and "a.b.2.c" both give a, b, 2, c.
std::vector<std::string> split_key(const std::string& key) {
  std::vector<std::string> parts(1);
  for (const char letter : key) {
    if (letter == '.' || letter == '[') {
      parts.emplace_back();
    } else if (letter != ']') {
      parts.back() += letter;
    }
  }
  return parts;
}

void apply_setting(Json& document, const std::string& setting, const std::string& file) {
  const std::size_t equals = setting.find('=');
  const std::vector<std::string> parts = split_key(setting.substr(0, equals));
  if (equals == std::string::npos || std::ssize(parts) > max_nesting ||
      std::ranges::any_of(parts, &std::string::empty)) {
    throw InputError(file, "--set", "\"" + setting + "\"",
                     "it must be KEY=VALUE, as in --set domain.cells=64");
  }
  Json* node = &document;
  for (const std::string& part : parts) {
    std::size_t index = 0;
    const char* end = part.data() + part.size();
    if (node->is_array() && std::from_chars(part.data(), end, index).ptr == end &&
        index < node->size()) {
      node = &(*node)[index];
    } else if (node->is_object() || node->is_null()) {
      node = &(*node)[part];
    } else {
      throw InputError(
          file, "--set", "\"" + setting + "\"",
          node->is_array()
              ? fmt::format("\"{}\" must be an index below {}, since the key before it is a list",
                            part, node->size())
              : fmt::format("the key before \"{}\" holds a value and has no keys", part));
    }
  }
  const std::string text = setting.substr(equals + 1);
  *node = Json::accept(text) ? parse_case_text(text, file + ": --set " + parts.back()) : Json(text);
}

/// A resolved case spells out every knob, and those that only repeat its scheme would silently
/// outvote a new one. A knob that was chosen stays.
void drop_preset_knobs(Json& moment) {
  constexpr std::array knobs{"closure", "flux_limit", "reconstruction", "wave_speeds", "splitting"};
  if (!std::ranges::all_of(knobs, [&](const char* knob) { return moment.contains(knob); })) {
    return;
  }
  Case preset;
  preset.moment.use_scheme(moment["scheme"] == "paper" ? Scheme::paper : Scheme::invariant);
  const Json presets = case_to_json(preset).at("moment");
  for (const char* knob : knobs) {
    if (moment[knob] == presets.at(knob)) {
      moment.erase(knob);
    }
  }
}

}  // namespace

Json parse_case_text(const std::string& text, const std::string& file) {
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) {
    throw InputError(file, "the encoding", "UTF-16", "the file must be saved as UTF-8");
  }
  std::vector<std::set<std::string>> keys;  // of each open object
  const auto watch = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > max_nesting) {
      throw InputError(fmt::format("{}: brackets nest deeper than {}", file, max_nesting));
    }
    if (event == Json::parse_event_t::object_start) {
      keys.emplace_back();
    } else if (event == Json::parse_event_t::object_end) {
      keys.pop_back();
    } else if (event == Json::parse_event_t::key &&
               !keys.back().insert(parsed.get<std::string>()).second) {
      throw InputError(fmt::format("{}: the key {} is given twice in one object; keep one", file,
                                   parsed.dump()));
    }
    return true;
  };
  try {
    return Json::parse(text, watch, true, true);
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw InputError(
        fmt::format("{}: not valid JSON: {}", file, message.substr(message.find("] ") + 2)));
  }
}

void apply_settings(Json& document, const std::vector<std::string>& settings,
                    const std::string& file) {
  const bool new_scheme = std::ranges::any_of(
      settings, [](const std::string& s) { return s.starts_with("moment.scheme="); });
  if (new_scheme && document.contains("moment") && document["moment"].is_object()) {
    drop_preset_knobs(document["moment"]);
  }
  for (const std::string& setting : settings) {
    apply_setting(document, setting, file);
  }
}

Case load_case(const std::string& file, const std::vector<std::string>& settings) {
  Json document = parse_case_text(read_text_file(file), file);
  apply_settings(document, settings, file);
  return case_from_json(document, file);
}

}  // namespace moa
