#include "moment_solver/closures/closure_registry.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/errors.hpp"
#include "io/text/typed_words.hpp"
#include "moment_solver/closures/closure_plugin.hpp"
#include "moment_solver/closures/looped_closures.hpp"

namespace moa::moment {
namespace {

template <int Flavors>
Moments<double, Flavors> unpacked_moments(const CellMoments& packed) {
  Moments<double, Flavors> moments{};
  for (int m = 0; m < 4; ++m) {
    moments[m] = to_hermitian<double, Flavors>(packed[m]);
  }
  return moments;
}

template <class Builtin, int Flavors>
CellPressure packed_pressure(const CellMoments& own, const CellMoments& other) {
  const Pressure<double, Flavors> pressure =
      pressure_by<Builtin>(unpacked_moments<Flavors>(own), unpacked_moments<Flavors>(other));
  CellPressure result{};
  for (int i = 0; i < 6; ++i) {
    std::ranges::copy(pressure[i].packed, result[i].begin());
  }
  return result;
}

template <class Builtin>
CellPressure pressure_of(int flavors, const CellMoments& own, const CellMoments& other) {
  return flavors == 2 ? packed_pressure<Builtin, 2>(own, other)
                      : packed_pressure<Builtin, 3>(own, other);
}

std::deque<Closure>& closure_list() {
  static std::deque<Closure> closures = [] {
    using All = decltype(std::tuple_cat(BuiltinClosures(), LoopedClosures()));
    std::deque<Closure> list;
    unroll<std::tuple_size_v<All>>([&](auto index) {
      using Builtin = std::tuple_element_t<index, All>;
      list.push_back(
          {std::string(Builtin::name), pressure_of<Builtin>, SeesBothKinds<Builtin>, index});
      if constexpr (requires { Builtin::cost; }) {
        list.back().cost = Builtin::cost;
      }
    });
    return list;
  }();
  return closures;
}

}  // namespace

void close_fields(const Closure& closure, double unit_per_cm3, MomentFields& fields) {
  const int flavors = fields.flavors();
  const int size = flavors * flavors;
  for (std::size_t cell = 0; cell < fields.field(0, 0, 0).size(); ++cell) {
    std::array<CellMoments, kind_count> kinds{};
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int m = 0; m < 4; ++m) {
        for (int c = 0; c < size; ++c) {
          kinds[kind][m][c] =
              output_sign(flavors, kind, c) * fields.field(kind, m, c)[cell] / unit_per_cm3;
        }
      }
    }
    for (int kind = 0; kind < kind_count; ++kind) {
      const CellPressure pressure = closure.pressure(flavors, kinds[kind], kinds[1 - kind]);
      for (int i = 0; i < 6; ++i) {
        for (int c = 0; c < size; ++c) {
          fields.field(kind, first_pressure_moment + i, c)[cell] =
              output_sign(flavors, kind, c) * unit_per_cm3 * pressure[i][c];
        }
      }
    }
  }
}

const std::deque<Closure>& known_closures() { return closure_list(); }

const Closure& register_closure(Closure closure) {
  const auto same = std::ranges::find(closure_list(), folded(closure.name),
                                      [](const Closure& other) { return folded(other.name); });
  if (same != closure_list().end()) {
    throw InputError(closure.plugin ? closure.plugin->file : "a closure", "the closure's name",
                     "\"" + closure.name + "\"",
                     fmt::format("{} has that name already",
                                 same->plugin ? same->plugin->file : "a built-in closure"));
  }
  return closure_list().emplace_back(std::move(closure));
}

const Closure& closure_named(std::string_view name, std::string_view where, std::string_view key) {
  std::vector<std::string> names;
  for (const Closure& closure : known_closures()) {
    if (folded(closure.name) == folded(name)) {
      return closure;
    }
    names.push_back(closure.name);
  }
  throw InputError(where, key, quoted_excerpt(name),
                   fmt::format("it must be one of {}, or that of a plug-in given with --plugin",
                               fmt::join(names, ", ")));
}

const Closure& closure_of(const Case& setup) {
  const Closure& closure = closure_named(setup.moment.closure, setup.file, "moment.closure");
  if (const std::string why = why_refused(closure, setup.flavors); !why.empty()) {
    throw InputError(why);
  }
  return closure;
}

}  // namespace moa::moment
