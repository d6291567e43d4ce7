// What makes a number unfit to publish. docs/trust.md explains each flag.
#pragma once

#include <span>

#include "core/base/enum_names.hpp"
#include "core/case/metric.hpp"

namespace moa {

enum class FlagKind : std::uint8_t { not_settled, spurious_mode, unresolved };

constexpr auto names_of(FlagKind /*tag*/) {
  return std::array{"not_settled", "spurious_mode", "unresolved"};
}

struct Flag {
  FlagKind kind = FlagKind::unresolved;
  std::vector<Metric> metrics{};  // those that it makes unfit
  std::string reason{};           // whole sentences: what was found, and what to do
};

/// Each kind that occurs, once and in the order of the enumeration.
std::vector<std::string> flag_names(std::span<const Flag> flags);

/// Those of the flags that make one of these metrics unfit.
std::vector<Flag> flags_on(std::span<const Flag> flags, const std::vector<Metric>& metrics);

/// What stands behind a flagged value: "†", "‡" or "§" for each kind, and nothing without flags.
std::string marks_of(std::span<const Flag> flags);

/// For the foot of a table: what each of those marks means.
std::vector<std::string> notes_on_marks(std::span<const Flag> flags);

}  // namespace moa
