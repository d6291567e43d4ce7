#include "methods/interface/flags.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace moa {
namespace {

struct FlagLegend {
  FlagKind kind;
  const char* mark;
  const char* meaning;
};

constexpr std::array<FlagLegend, 3> flag_legends{{
    {FlagKind::not_settled, "†", "the survival was still changing when the run ended"},
    {FlagKind::spurious_mode, "‡",
     "the run grew by an artefact of its closure, not by the physical instability"},
    {FlagKind::unresolved, "§", "the cells, the directions or the box do not resolve the gas"},
}};

std::vector<FlagLegend> legends_of(std::span<const Flag> flags) {
  std::vector<FlagLegend> found;
  std::ranges::copy_if(flag_legends, std::back_inserter(found), [&](const FlagLegend& legend) {
    return std::ranges::count(flags, legend.kind, &Flag::kind) > 0;
  });
  return found;
}

}  // namespace

std::vector<std::string> flag_names(std::span<const Flag> flags) {
  std::vector<std::string> names;
  for (const FlagLegend& legend : legends_of(flags)) {
    names.emplace_back(name_of_enum(legend.kind));
  }
  return names;
}

std::vector<Flag> flags_on(std::span<const Flag> flags, const std::vector<Metric>& metrics) {
  std::vector<Flag> found;
  std::ranges::copy_if(flags, std::back_inserter(found), [&](const Flag& flag) {
    return std::ranges::find_first_of(flag.metrics, metrics) != flag.metrics.end();
  });
  return found;
}

std::string marks_of(std::span<const Flag> flags) {
  std::string marks;
  for (const FlagLegend& legend : legends_of(flags)) {
    marks += legend.mark;
  }
  return marks;
}

std::vector<std::string> notes_on_marks(std::span<const Flag> flags) {
  std::vector<std::string> notes;
  for (const FlagLegend& legend : legends_of(flags)) {
    notes.push_back(
        fmt::format("{} {}: {}.", legend.mark, name_of_enum(legend.kind), legend.meaning));
  }
  return notes;
}

}  // namespace moa
