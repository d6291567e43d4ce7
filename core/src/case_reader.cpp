// Reads a parsed document into a case, key by key.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/case_io.hpp"
#include "core/errors.hpp"
#include "core/options.hpp"
#include "shorthands.hpp"

namespace moa {
namespace {

std::string excerpt(const Json& value) {
  constexpr std::size_t longest = 80;
  const std::string text = value.dump(-1, ' ', true, Json::error_handler_t::replace);
  return text.size() > longest ? text.substr(0, longest) + "…" : text;
}

class OptionReader final : public OptionVisitor {
 public:
  explicit OptionReader(std::string file) : file_(std::move(file)) {}

  /// Runs `body` on the keys of `object`, then complains of keys that are unknown or missing.
  void enter(const Json& object, const std::string& path, const Body& body) {
    if (!object.is_object()) {
      throw InputError(file_, path.empty() ? "the case" : path, excerpt(object),
                       "it must be an object: keys and values in { }");
    }
    levels_.push_back({&object, path.empty() ? "" : path + ".", {}, {}, {}});
    body();
    const Level level = std::move(levels_.back());
    levels_.pop_back();
    // A misspelt key is also a missing one, and the spelling is the more useful complaint.
    for (const auto& [key, value] : object.items()) {
      if (std::ranges::count(level.known, key) + std::ranges::count(level.refused, key) == 0) {
        throw InputError(fmt::format(
            "{}: {}{} is not a known key (its value is {}). Did you mean {}{}? Allowed here: {}",
            file_, level.prefix, key, excerpt(value), level.prefix, nearest_word(key, level.known),
            fmt::join(level.known, ", ")));
      }
    }
    if (!level.missing.empty()) {
      throw InputError(level.missing);
    }
  }

  [[nodiscard]] bool takes_input() const override { return true; }

  bool section(const Key& key, bool /*present*/, const Body& body) override {
    const Json* value = find(key, "an object");
    if (value != nullptr) {
      enter(*value, path_of(key.name), body);
    }
    return value != nullptr;
  }

  void section_list(const Key& key, int /*length*/, int max_length,
                    const std::function<void(int)>& resize,
                    const std::function<void(int)>& body) override {
    const std::string allowed = fmt::format("an object, or a list of 1 to {} objects", max_length);
    const Json* value = find(key, allowed);
    if (value == nullptr) {
      return;
    }
    if (value->is_object()) {
      resize(1);
      enter(*value, path_of(key.name), [&] { body(0); });
      return;
    }
    if (!value->is_array() || value->empty() || std::ssize(*value) > max_length) {
      reject(key, *value, allowed);
    }
    const int length = static_cast<int>(value->size());
    resize(length);
    for (int i = 0; i < length; ++i) {
      enter((*value)[i], fmt::format("{}[{}]", path_of(key.name), i), [&] { body(i); });
    }
  }

  void numbers(const Key& key, const NumberType& type, std::vector<double>& values) override {
    const Json* value = find(key, describe(type));
    if (value == nullptr) {
      return;
    }
    const bool triple = value->is_array() && value->size() == 3;
    if (triple ? type.arity == Arity::one : type.arity == Arity::three) {
      reject(key, *value, describe(type));
    }
    values.clear();
    for (const Json& item : triple ? *value : Json::array({*value})) {
      if (!item.is_number() ||
          (type.whole && std::floor(item.get<double>()) != item.get<double>())) {
        reject(key, *value, describe(type));
      }
      values.push_back(item.get<double>());
      if (!type.bounds.contains(values.back())) {
        reject(key, *value,
               fmt::format("{}{}{}", describe(type), type.bounds.advice.empty() ? "" : ". ",
                           type.bounds.advice));
      }
    }
  }

  void rows(const Key& key, const RowsType& type, NumberRows& values) override {
    const Json* value = find(key, describe(type));
    if (value == nullptr) {
      return;
    }
    if (!value->is_array() || value->empty() || std::ssize(*value) > type.max_rows) {
      reject(key, *value, describe(type));
    }
    values.clear();
    values.reserve(value->size());
    for (const Json& row : *value) {
      const bool fits = row.is_array() && row.size() == value->front().size() &&
                        std::ranges::count(type.layouts, row.size(),
                                           [](const auto& columns) { return columns.size(); }) > 0;
      if (!fits || !std::ranges::all_of(row, [](const Json& x) { return x.is_number(); })) {
        throw InputError(file_, fmt::format("{}[{}]", path_of(key.name), values.size()),
                         excerpt(row), fmt::format("{} must be {}", key.name, describe(type)));
      }
      values.emplace_back(row.begin(), row.end());
    }
  }

  void choice(const Key& key, const std::vector<std::string_view>& names, int& index) override {
    const std::string allowed = fmt::format("one of {}", fmt::join(names, ", "));
    if (const Json* value = find(key, allowed)) {
      const auto match =
          std::ranges::find(names, value->is_string() ? value->get<std::string>() : "");
      if (match == names.end()) {
        reject(key, *value, allowed);
      }
      index = static_cast<int>(match - names.begin());
    }
  }

  void flag(const Key& key, bool& result) override {
    if (const Json* value = find(key, "true or false")) {
      if (!value->is_boolean()) {
        reject(key, *value, "true or false");
      }
      result = value->get<bool>();
    }
  }

  void text(const Key& key, std::string& result) override {
    if (const Json* value = find(key, "text in quotes")) {
      if (!value->is_string()) {
        reject(key, *value, "text in quotes");
      }
      result = value->get<std::string>();
    }
  }

  void refuse(std::string_view key, std::string_view reason) override {
    levels_.back().refused.emplace_back(key);
    if (const Json* value = lookup(key)) {
      throw InputError(file_, path_of(key), excerpt(*value), reason);
    }
  }

 private:
  struct Level {
    const Json* object;
    std::string prefix;
    std::vector<std::string> known;
    std::vector<std::string> refused;
    std::string missing;
  };

  [[nodiscard]] std::string path_of(std::string_view key) const {
    return levels_.back().prefix + std::string(key);
  }

  /// A null counts as left out, so that `--set KEY=null` removes a key.
  [[nodiscard]] const Json* lookup(std::string_view key) const {
    const Json& object = *levels_.back().object;
    const auto entry = object.find(std::string(key));
    return entry == object.end() || entry->is_null() ? nullptr : &*entry;
  }

  const Json* find(const Key& key, std::string_view allowed) {
    Level& level = levels_.back();
    level.known.emplace_back(key.name);
    const Json* value = lookup(key.name);
    if (value == nullptr && key.required && level.missing.empty()) {
      level.missing =
          fmt::format("{}: {} is missing, but it must be {}", file_, path_of(key.name), allowed);
    }
    return value;
  }

  [[noreturn]] void reject(const Key& key, const Json& value, const std::string& allowed) const {
    throw InputError(file_, path_of(key.name), excerpt(value), "it must be " + allowed);
  }

  std::string file_;
  std::vector<Level> levels_;
};

}  // namespace

Case case_from_json(const Json& document, const std::string& file) {
  Case setup;
  setup.file = file;
  setup.name = std::filesystem::path(file).stem().string();
  OptionReader reader(file);
  reader.enter(document, "", [&] { declare_options(reader, setup); });
  resolve_shapes(setup);
  expand_spectra(setup);
  check_rules(setup);
  return setup;
}

}  // namespace moa
