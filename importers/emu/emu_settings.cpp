#include "importers/emu/emu_settings.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <cmath>

#include "core/base/errors.hpp"
#include "io/text/split.hpp"
#include "io/text/typed_words.hpp"

namespace moa::emu {
namespace {

constexpr int max_settings = 1000;

std::string_view unquoted(std::string_view value) {
  for (const auto& [open, close] :
       {std::pair<std::string_view, std::string_view>{"\"", "\""}, {"“", "”"}}) {
    if (value.size() >= open.size() + close.size() && value.starts_with(open) &&
        value.ends_with(close)) {
      return trimmed(value.substr(open.size(), value.size() - open.size() - close.size()));
    }
  }
  return value;
}

}  // namespace

Settings::Settings(const InputText& input) : input_(&input) {
  int count = 0;
  for (std::string_view rest = input.text(); !rest.empty();) {
    const std::string_view whole = input.take_line(rest);
    const std::string_view line = trimmed(whole.substr(0, find_unquoted(whole, '#')));
    if (line.empty() || line.starts_with("```")) {
      continue;
    }
    if (++count > max_settings) {
      input.refuse(line, fmt::format("there are too many settings: the limit is {}", max_settings));
    }
    add_line(line);
  }
}

void Settings::add_line(std::string_view line) {
  const std::size_t equals = find_unquoted(line, '=');
  const std::string_view key = trimmed(line.substr(0, equals));
  const std::string_view value = trimmed(line.substr(std::min(equals + 1, line.size())));
  if (equals == line.size() || key.empty() || find_unquoted(value, '=') < value.size()) {
    input_->refuse(line, fmt::format("the line is {}, but each line of Emu's inputs must be one "
                                     "KEY = VALUE, or a comment after #",
                                     quoted_excerpt(line)));
  }
  Entry& entry = entries_[folded(key)];
  if (!entry.key.empty() && entry.value != value) {
    // Emu takes the last of two equal keys, but it would pass over one in another spelling.
    const std::string problem =
        fmt::format("{} is given twice: as {} here, and as {} at {}", excerpt_of(key),
                    excerpt_of(value), excerpt_of(entry.value), input_->position(entry.key));
    if (entry.key != key) {
      input_->refuse(key, problem + ". Remove the duplicate");
    }
    note(fmt::format("{}: {}. The last counts, as in Emu.", input_->position(key), problem));
  }
  entry = {key, value};
}

bool Settings::has(std::string_view key) const { return entries_.contains(folded(key)); }

Settings::Entry& Settings::take(std::string_view key) {
  const auto found = entries_.find(folded(key));
  if (found == entries_.end()) {
    throw InputError(file(), key, "missing", "this set-up of Emu needs it");
  }
  found->second.was_read = true;
  return found->second;
}

double Settings::checked(const Entry& entry, std::string_view part, const NumberType& type) const {
  const double value = input_->number(unquoted(part), excerpt_of(entry.key));
  if (!type.bounds.contains(value) || (type.whole && value != std::floor(value))) {
    input_->refuse(part, fmt::format("{} is {}, but it must be {}{}{}", excerpt_of(entry.key),
                                     excerpt_of(entry.value), describe(type),
                                     type.bounds.advice.empty() ? "" : ". ", type.bounds.advice));
  }
  return value;
}

double Settings::number(std::string_view key, const Bounds& bounds,
                        std::optional<double> fallback) {
  if (fallback && !has(key)) {
    return *fallback;
  }
  const Entry& entry = take(key);
  return checked(entry, entry.value, {bounds});
}

int Settings::whole_number(std::string_view key, const Bounds& bounds,
                           std::optional<int> fallback) {
  if (fallback && !has(key)) {
    return *fallback;
  }
  const Entry& entry = take(key);
  return static_cast<int>(checked(entry, entry.value, {bounds, true}));
}

Index3 Settings::triple(std::string_view key, const Bounds& bounds) {
  const Entry& entry = take(key);
  const NumberType type{bounds, true, Arity::three};
  std::vector<int> numbers;
  for (std::string_view rest = entry.value; !rest.empty();) {
    const std::string_view word = rest.substr(0, rest.find_first_of("()[], \t\""));
    if (!trimmed(word).empty()) {
      numbers.push_back(static_cast<int>(checked(entry, word, type)));
    }
    rest.remove_prefix(std::min(word.size() + 1, rest.size()));
  }
  if (numbers.size() != 3) {
    input_->refuse(entry.value, fmt::format("{} is {}, but it must be {}, as in (1,1,128)", key,
                                            quoted_excerpt(entry.value), describe(type)));
  }
  return {numbers[0], numbers[1], numbers[2]};
}

std::string Settings::text(std::string_view key) { return std::string(unquoted(take(key).value)); }

double Settings::peek(std::string_view key) const {
  const auto found = entries_.find(folded(key));
  return found == entries_.end() ? 0 : checked(found->second, found->second.value, {any_number});
}

std::string_view Settings::value_of(std::string_view key) const {
  const auto found = entries_.find(folded(key));
  return found == entries_.end() ? "" : unquoted(found->second.value);
}

bool Settings::differs_from(std::string_view key, std::string_view plain) {
  if (!has(key)) {
    return false;
  }
  Entry& entry = entries_.at(folded(key));
  const std::string_view value = unquoted(entry.value);
  const bool is_plain =
      parse_number(plain) ? parse_number(value) == parse_number(plain) : folded(value) == plain;
  entry.was_read = entry.was_read || is_plain;
  return !is_plain;
}

void Settings::leave_out(std::string_view key, const std::string& reason) {
  if (has(key)) {
    Entry& entry = take(key);
    entry = {.key = entry.key,
             .value = entry.value,
             .is_left_out = true,
             .changes_physics = false,
             .reason = reason};
  }
}

void Settings::leave_out_physics(std::string_view key, const std::string& reason) {
  if (has(key)) {
    Entry& entry = take(key);
    entry = {.key = entry.key, .value = entry.value, .is_left_out = true, .reason = reason};
  }
}

void Settings::leave_out_physics_within(std::string_view key, const std::string& reason) {
  const Entry& entry = take(key);
  within_files_.push_back(
      {.key = entry.key, .value = entry.value, .is_left_out = true, .reason = reason});
}

void Settings::know_as_harmless(std::string_view pattern, const std::string& reason) {
  const std::string wanted = folded(pattern);
  for (auto& [name, entry] : entries_) {
    if (name.find('\0') == std::string::npos && fnmatch(wanted.c_str(), name.c_str(), 0) == 0) {
      entry.changes_physics = false;
      entry.reason = reason;
    }
  }
}

std::vector<Settings::Entry> Settings::left_out() const {
  std::vector<Entry> list = within_files_;
  for (const auto& [name, entry] : entries_) {
    if (entry.is_left_out || !entry.was_read) {
      list.push_back(entry);
    }
  }
  std::ranges::stable_sort(list, {}, [](const Entry& entry) {
    return std::pair(!entry.changes_physics, entry.key.data());
  });
  return list;
}

}  // namespace moa::emu
