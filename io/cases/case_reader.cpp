// Reads a parsed document into a case, key by key.
#include "io/cases/case_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/base/errors.hpp"
#include "io/cases/box_rules.hpp"
#include "io/cases/case_io.hpp"
#include "io/cases/case_syntax.hpp"
#include "io/cases/shorthands.hpp"
#include "io/cases/table_titles.hpp"
#include "io/text/typed_words.hpp"

namespace moa {
namespace {

std::string excerpt(const Json& value) { return excerpt_of(compact(value)); }

/// A number, with or without quotes.
std::optional<double> typed_number(const Json& value) {
  if (value.is_string()) {
    return parse_number(value.get_ref<const std::string&>());
  }
  return value.is_number() ? std::optional(value.get<double>()) : std::nullopt;
}

std::string advice_on(const Json& value) {
  return value.is_string() ? number_advice(value.get_ref<const std::string&>()) : "";
}

/// For a list of the wrong length: [0, 0, 0,5] has four numbers.
std::string advice_on_length(const Json& list) {
  const bool may_be_decimals = list.is_array() && list.size() > 1 &&
                               std::any_of(list.begin() + 1, list.end(), [](const Json& item) {
                                 return item.is_number_integer() && item > 0;
                               });
  return may_be_decimals ? ". If a number has a decimal comma, write a point" : "";
}

std::string folded_text(const Json& value) {
  return value.is_string() ? folded(value.get_ref<const std::string&>()) : "";
}

void check_row_count(const std::string& file, std::size_t rows) {
  if (rows > max_rows_in_case) {
    throw InputError(
        fmt::format("{}: neutrinos has shapes with {} rows or more over all its species "
                    "and groups, but the limit is {}",
                    file, rows, max_rows_in_case));
  }
}

class OptionReader final : public OptionVisitor {
 public:
  OptionReader(std::string file, const TableSource& tables,
               const std::optional<TypedProfile>& profile)
      : file_(std::move(file)), tables_(tables), profile_(profile) {}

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
      const std::string name = folded(key);
      const bool for_editors = levels_.empty() && name == "$schema";
      if (!for_editors && std::ranges::count(level.known, name, folded) == 0 &&
          std::ranges::count(level.refused, name, folded) == 0) {
        throw InputError(fmt::format(
            "{}: {}{} is not a known key (its value is {}). Did you mean {}{}? Allowed here: {}",
            file_, level.prefix, excerpt_of(trimmed(key)), excerpt(value), level.prefix,
            nearest_word(name, level.known), fmt::join(level.known, ", ")));
      }
    }
    if (!level.missing.empty()) {
      throw InputError(level.missing);
    }
  }

  [[nodiscard]] bool takes_input() const override { return true; }

  [[nodiscard]] bool wants_automatic_defaults() const override {
    const Json* domain = lookup("domain");
    const bool gives_cells =
        domain != nullptr && domain->is_object() && value_in(*domain, "cells") != nullptr;
    return !gives_cells && lookup("format") == nullptr;
  }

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
      const bool too_long = value->is_array() && !value->empty();
      throw InputError(file_, path_of(key.name),
                       too_long ? fmt::format("a list of {}", value->size()) : excerpt(*value),
                       "it must be " + allowed);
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
    if (triple ? type.arity == Arity::one : type.arity == Arity::three || value->is_array()) {
      reject(key, *value, describe(type) + advice_on_length(*value));
    }
    values.clear();
    for (std::size_t i = 0; i < (triple ? 3 : 1); ++i) {
      const Json& item = triple ? (*value)[i] : *value;
      const std::optional<double> number = typed_number(item);
      if (!number || (type.whole && std::floor(*number) != *number)) {
        reject(key, *value, describe(type) + advice_on(item));
      }
      values.push_back(*number);
      if (!type.bounds.contains(values.back())) {
        reject(key, *value,
               fmt::format("{}{}{}", describe(type), type.bounds.advice.empty() ? "" : ". ",
                           type.bounds.advice));
      }
    }
  }

  void numbers_or_automatic(const Key& key, const NumberType& type, std::vector<double>& values,
                            bool& automatic) override {
    const Json* value = lookup(key.name);
    if (value != nullptr) {
      automatic = folded_text(*value) == automatic_word;
    }
    if (automatic) {
      find(key, describe(type));
    } else {
      numbers(key, type, values);
    }
  }

  void rows(const Key& key, const RowsType& type, NumberRows& values) override {
    const std::string allowed = describe(type) + ", or the name of a CSV file";
    const Json* value = find(key, allowed);
    if (value == nullptr) {
      return;
    }
    if (value->is_string() && !folded_text(*value).empty()) {
      values = rows_of_file(key, type, *value);
    } else if (value->is_array() && !value->empty() && std::ssize(*value) <= type.max_rows) {
      values = rows_of_list(key, type, *value);
    } else {
      reject(key, *value, allowed);
    }
    rows_read_ += values.size();
    check_row_count(file_, rows_read_);
  }

  void choice(const Key& key, const std::vector<std::string_view>& names, int& index) override {
    const std::string allowed = fmt::format("one of {}", fmt::join(names, ", "));
    if (const Json* value = find(key, allowed)) {
      const auto match = std::ranges::find(names, folded_text(*value), folded);
      if (match == names.end()) {
        reject(key, *value, allowed);
      }
      index = static_cast<int>(match - names.begin());
    }
  }

  void faces(const Key& key, AxisFaces& faces) override {
    const Json* value = find(key, allowed_faces);
    if (value == nullptr) {
      return;
    }
    constexpr std::array names = names_of(Face());
    for (std::size_t side = 0; side < 2; ++side) {
      // One word stands for both faces.
      const Json& word = value->is_array() && value->size() == 2 ? (*value)[side] : *value;
      const auto* const match = std::ranges::find(names, folded_text(word));
      if (match == names.end()) {
        reject(key, *value, std::string(allowed_faces));
      }
      faces[side] = static_cast<Face>(match - names.begin());
    }
    if (std::ranges::count(faces, Face::periodic) == 1) {
      reject(key, *value, fmt::format("{}. One face alone cannot be periodic", allowed_faces));
    }
  }

  /// It is read before all other keys, since it may give some that are required.
  void profile(const Key& key, const Case& /*setup*/) override { find(key, allowed_profile); }

  void flag(const Key& key, bool& result) override {
    if (const Json* value = find(key, "true or false")) {
      const std::string word = value->is_boolean() ? value->dump() : folded_text(*value);
      if (word != "true" && word != "false") {
        reject(key, *value, "true or false");
      }
      result = word == "true";
    }
  }

  void text(const Key& key, std::string& result) override {
    if (const Json* value = find(key, "text in quotes")) {
      if (!value->is_string() && !value->is_number_integer()) {
        reject(key, *value, "text in quotes");
      }
      result = value->is_string() ? value->get<std::string>() : value->dump();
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
  static const Json* value_in(const Json& object, std::string_view key) {
    const Json* value = find_typed_key(object, key);
    return value == nullptr || value->is_null() ? nullptr : value;
  }

  [[nodiscard]] const Json* lookup(std::string_view key) const {
    return value_in(*levels_.back().object, key);
  }

  [[nodiscard]] NumberRows rows_of_file(const Key& key, const RowsType& type,
                                        const Json& name) const {
    try {
      return tables_(path_of(key.name), std::string(trimmed(name.get<std::string>())), type);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {} names a file that cannot be used: {}", file_,
                                   path_of(key.name), error.what()));
    }
  }

  [[nodiscard]] NumberRows rows_of_list(const Key& key, const RowsType& type,
                                        const Json& list) const {
    if (!type.column.empty()) {
      throw InputError(
          file_, path_of("column"), quoted_excerpt(type.column),
          fmt::format("only a file has titles, and {} holds its rows itself", key.name));
    }
    NumberRows values;
    values.reserve(list.size());
    for (const Json& row : list) {
      const auto refuse_row = [&](const std::string& advice) {
        throw InputError(file_, fmt::format("{}[{}]", path_of(key.name), values.size()),
                         excerpt(row),
                         fmt::format("{} must be {}{}", key.name, describe(type), advice));
      };
      if (!row.is_array() || row.size() != list.front().size() ||
          std::ranges::none_of(type.layouts,
                               [&](const auto& columns) { return columns.size() == row.size(); })) {
        refuse_row(advice_on_length(row));
      }
      std::vector<double> numbers(row.size());
      for (std::size_t i = 0; i < row.size(); ++i) {
        const std::optional<double> number = typed_number(row[i]);
        if (!number) {
          refuse_row(advice_on(row[i]));
        }
        numbers[i] = number.value_or(0);
      }
      if (type.angle != AngleKind::untold) {
        numbers.front() = cosine_in_row(key, type.angle, numbers, values.size(), row);
      }
      values.push_back(std::move(numbers));
    }
    return values;
  }

  [[nodiscard]] double cosine_in_row(const Key& key, AngleKind angle,
                                     const std::vector<double>& numbers, std::size_t index,
                                     const Json& row) const {
    const std::optional<double> cosine = cosine_of(numbers.front(), angle);
    if (numbers.size() != 2 || !cosine) {
      throw InputError(file_, fmt::format("{}[{}]", path_of(key.name), index), excerpt(row),
                       cosine ? "with the key \"angle\", a row must be an angle and a value"
                              : fmt::format("θ must be {}", theta_range(angle)));
    }
    return *cosine;
  }

  const Json* find(const Key& key, std::string_view allowed) {
    Level& level = levels_.back();
    level.known.emplace_back(key.name);
    const Json* value = lookup(key.name);
    if (value == nullptr && key.required && level.missing.empty() &&
        !(profile_ && replaces_key(*profile_, path_of(key.name)))) {
      level.missing =
          fmt::format("{}: {} is missing, but it must be {}", file_, path_of(key.name), allowed);
    }
    return value;
  }

  [[noreturn]] void reject(const Key& key, const Json& value, const std::string& allowed) const {
    throw InputError(file_, path_of(key.name), excerpt(value), "it must be " + allowed);
  }

  std::string file_;
  const TableSource& tables_;
  const std::optional<TypedProfile>& profile_;
  std::vector<Level> levels_;
  std::size_t rows_read_ = 0;
};

/// With the copies that defaults and `energy_groups` make.
std::size_t resolved_rows(const Case& setup) {
  std::size_t rows = 0;
  for (const EnergyGroup& group : setup.groups) {
    for (const auto& kind : group.species) {
      for (const Species& species : kind) {
        rows +=
            species.shape ? species.shape->rows.size() * (group.bins ? group.bins->count : 1) : 0;
      }
    }
  }
  return rows;
}

std::optional<TypedProfile> typed_profile_of(const Json& document, const std::string& file,
                                             const ProfileSource& profiles) {
  const Json* value = find_typed_key(document, "profile");
  if (value == nullptr || value->is_null()) {
    return std::nullopt;
  }
  if (value->is_object()) {
    return profile_in_case(*value, file);
  }
  if (folded_text(*value).empty()) {
    throw InputError(file, "profile", excerpt(*value),
                     fmt::format("it must be {}", allowed_profile));
  }
  try {
    return profiles(std::string(trimmed(value->get_ref<const std::string&>())));
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}: profile names a file that cannot be used: {}", file, error.what()));
  }
}

}  // namespace

Case read_options(const Json& document, const std::string& file, const TableSource& tables,
                  const ProfileSource& profiles) {
  Case setup;
  setup.file = file;
  setup.name = InputText(file, std::filesystem::path(file).stem().string()).text();
  const std::optional<TypedProfile> profile = typed_profile_of(document, file, profiles);
  OptionReader reader(file, tables, profile);
  reader.enter(document, "", [&] { declare_options(reader, setup); });
  check_row_count(file, resolved_rows(setup));
  resolve_shapes(setup);
  if (profile) {
    require_own_box(setup);
    resolve_profile(*profile, setup);
  }
  const bool has_bins = std::ranges::any_of(
      setup.groups, [](const EnergyGroup& group) { return group.bins.has_value(); });
  const std::vector<GroupOrigin> origins = expand_spectra(setup);
  if (has_bins && profile) {
    expand_profile(origins, setup);
  }
  check_rules(setup);
  return setup;
}

}  // namespace moa
