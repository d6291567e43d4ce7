#include "io/cases/option_catalog.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace moa {
namespace {

/// Opens every section, and answers every choice with the one at `pick`, or else its last.
class CatalogVisitor final : public OptionVisitor {
 public:
  explicit CatalogVisitor(int pick) : pick_(pick) {}

  std::vector<OptionEntry> collect(const Body& body) {
    std::vector<OptionEntry> outer = std::exchange(entries_, {});
    body();
    return std::exchange(entries_, std::move(outer));
  }

  [[nodiscard]] int most_choices() const { return most_choices_; }
  [[nodiscard]] bool takes_input() const override { return true; }

  bool section(const Key& key, bool /*present*/, const Body& body) override {
    std::vector<OptionEntry> children = collect(body);
    add(key, OptionKind::section, "").children = std::move(children);
    return true;
  }

  void section_list(const Key& key, int /*length*/, int max_length,
                    const std::function<void(int)>& resize,
                    const std::function<void(int)>& body) override {
    resize(1);
    section(key, true, [&] { body(0); });
    entries_.back().kind = OptionKind::section_list;
    entries_.back().max_length = max_length;
  }

  void numbers(const Key& key, const NumberType& type, std::vector<double>& values) override {
    const std::string list = fmt::format("{}", fmt::join(values, ", "));
    add(key, OptionKind::numbers, values.size() > 1 ? "[" + list + "]" : list).numbers = type;
  }

  void rows(const Key& key, const RowsType& type, NumberRows& /*values*/) override {
    add(key, OptionKind::rows, "").rows = type;
  }

  void choice(const Key& key, const std::vector<std::string_view>& names, int& index) override {
    add(key, OptionKind::choice, fmt::format("\"{}\"", names.at(index))).choices = names;
    const int count = static_cast<int>(names.size());
    most_choices_ = std::max(most_choices_, count);
    index = std::min(pick_, count - 1);
  }

  void faces(const Key& key, AxisFaces& /*faces*/) override {
    add(key, OptionKind::faces, "\"periodic\"");
  }

  void profile(const Key& key, const Case& /*setup*/) override {
    add(key, OptionKind::profile, "");
  }

  void flag(const Key& key, bool& value) override {
    add(key, OptionKind::flag, value ? "true" : "false");
  }

  void text(const Key& key, std::string& value) override {
    add(key, OptionKind::text, value.empty() ? "" : "\"" + value + "\"");
  }

  void refuse(std::string_view /*key*/, std::string_view /*reason*/) override {}

 private:
  OptionEntry& add(const Key& key, OptionKind kind, const std::string& default_json) {
    return entries_.emplace_back(OptionEntry{.name = std::string(key.name),
                                             .help = std::string(key.help),
                                             .kind = kind,
                                             .required = key.required,
                                             .default_json = key.required ? "" : default_json});
  }

  int pick_;
  int most_choices_ = 1;
  std::vector<OptionEntry> entries_;
};

/// Adds the keys of `found` that `known` lacks, each before the next key that both have.
// NOLINTNEXTLINE(misc-no-recursion)
void merge_entries(std::vector<OptionEntry>& known, std::vector<OptionEntry> found) {
  for (OptionEntry& entry : known) {
    entry.conditional =
        entry.conditional || std::ranges::count(found, entry.name, &OptionEntry::name) == 0;
  }
  auto place = known.end();
  for (; !found.empty(); found.pop_back()) {
    OptionEntry& entry = found.back();
    const auto same = std::ranges::find(known, entry.name, &OptionEntry::name);
    if (same == known.end()) {
      entry.conditional = true;
      place = known.insert(place, std::move(entry));
    } else {
      merge_entries(same->children, std::move(entry.children));
      place = same;
    }
  }
}

}  // namespace

bool OptionEntry::has_keys_of(const OptionEntry& other) const {
  return !children.empty() &&
         std::ranges::equal(children, other.children, {}, &OptionEntry::name, &OptionEntry::name);
}

OptionEntry option_catalog() {
  OptionEntry root;
  // Which keys exist depends on the flavors and on choices. The first pass gives the defaults.
  for (int flavors = 2; flavors <= max_flavors; ++flavors) {
    for (int pick = 0, picks = 1; pick < picks; ++pick) {
      Case setup;
      setup.flavors = flavors;
      CatalogVisitor visitor(pick);
      std::vector<OptionEntry> found = visitor.collect([&] { declare_options(visitor, setup); });
      picks = std::max(picks, visitor.most_choices());
      if (root.children.empty()) {
        root.children = std::move(found);
      } else {
        merge_entries(root.children, std::move(found));
      }
    }
  }
  return root;
}

}  // namespace moa
