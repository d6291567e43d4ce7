#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/case/case.hpp"
#include "core/mesh/moment_fields.hpp"

namespace moa::moment {

using CellMoments = std::array<PackedMatrix, 4>;   // N, F_x, F_y, F_z
using CellPressure = std::array<PackedMatrix, 6>;  // at `tensor_index`

/// One property of a plug-in, tried on fixed states.
struct ClosureCheck {
  std::string name;
  int flavors = 2;
  double error = 0;  // the largest, over Tr N
  bool passed = true;
  bool required = false;  // whether a closure that fails it is refused
};

struct Plugin {
  std::string file;
  std::uint32_t crc32 = 0;
  int interface_version = 0;
  std::vector<ClosureCheck> checks;
};

/// A closure chosen at run time, for one cell at a time.
struct Closure {
  using Function =
      std::function<CellPressure(int flavors, const CellMoments& own, const CellMoments& other)>;

  std::string name;
  Function function;
  bool sees_both_kinds = false;
  int builtin_index = -1;  // in BuiltinClosures, and on through LoopedClosures
  double cost = 1;         // roughly how many times as long a run takes as with `flavor_traced`
  std::optional<Plugin> plugin{};

  /// P of one kind. `other` is the other kind of the same group, in the same unit. Antineutrinos
  /// go in and come out complex conjugated, as the solver holds them.
  [[nodiscard]] CellPressure pressure(int flavors, const CellMoments& own,
                                      const CellMoments& other = {}) const {
    return function(flavors, own, other);
  }
};

/// Replaces the P of `fields` by the closure's, from their N and F in multiples of `unit_per_cm3`.
void close_fields(const Closure& closure, double unit_per_cm3, MomentFields& fields);

/// A closure on the lanes of vectors, one at a time. Arrays are [moment][component][lane].
void pressure_by_lanes(const Closure& closure, int flavors, int lanes, const double* own,
                       const double* other, double* result);

/// The built-in closures, and then the plug-ins that have been loaded.
const std::deque<Closure>& known_closures();

/// Throws InputError if the name is taken.
const Closure& register_closure(Closure closure);

/// Throws InputError with the known names. `where` and `key` say who asked for it.
const Closure& closure_named(std::string_view name, std::string_view where, std::string_view key);

/// The closure that `moment.closure` names. Throws InputError if there is none, or if it is a
/// plug-in that cannot serve the case's number of flavors.
const Closure& closure_of(const Case& setup);

}  // namespace moa::moment
