#include "moment_solver/closures/closure_registry.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/typed_words.hpp"
#include "moment_solver/closures/joint_closure.hpp"
#include "moment_solver/closures/looped_closures.hpp"
#include "moment_solver/closures/plugin_verdicts.hpp"

namespace moa::moment {
namespace {

/// A closure that is a function of one cell alone. The solver's kernels have faster copies.
template <class Builtin>
class LocalClosure final : public PreparedClosure {
 public:
  using PreparedClosure::PreparedClosure;

  void close(int /*species*/, const ClosureCells<double>& cells) const override {
    close_each_cell(flavors(), cells, flavors() == 2 ? packed_pressure<2> : packed_pressure<3>);
  }

 private:
  template <int Flavors>
  static CellPressure packed_pressure(const CellMoments& own, const CellMoments& other) {
    std::array<Moments<double, Flavors>, kind_count> seen{};
    for (int m = 0; m < 4; ++m) {
      seen[0][m] = to_hermitian<double, Flavors>(own[m]);
      seen[1][m] = to_hermitian<double, Flavors>(other[m]);
    }
    const Pressure<double, Flavors> pressure = pressure_by<Builtin>(seen[0], seen[1]);
    CellPressure result{};
    for (int i = 0; i < 6; ++i) {
      std::ranges::copy(pressure[i].packed, result[i].begin());
    }
    return result;
  }
};

template <class Builtin>
Closure local_closure(int index) {
  Closure closure{.name = std::string(Builtin::name),
                  .prepare =
                      [](const ReferenceState& reference) {
                        return std::make_unique<LocalClosure<Builtin>>(reference.flavors);
                      },
                  .sees_both_kinds = SeesBothKinds<Builtin>,
                  .assumes_maximum_entropy = !std::same_as<Builtin, Isotropic>,
                  .builtin_index = index};
  if constexpr (requires { Builtin::cost; }) {
    closure.cost = Builtin::cost;
  }
  return closure;
}

std::list<Closure>& closure_list() {
  static std::list<Closure> closures = [] {
    using All = decltype(std::tuple_cat(BuiltinClosures(), LoopedClosures()));
    std::list<Closure> list;
    unroll<std::tuple_size_v<All>>([&](auto index) {
      list.push_back(local_closure<std::tuple_element_t<index, All>>(index));
    });
    list.push_back(joint_closure());
    return list;
  }();
  return closures;
}

bool is_from_python(const Closure& closure) { return closure.plugin && closure.plugin->is_python; }

}  // namespace

const std::list<Closure>& known_closures() { return closure_list(); }

const Closure& register_closure(Closure closure) {
  const auto same = std::ranges::find(closure_list(), folded(closure.name),
                                      [](const Closure& other) { return folded(other.name); });
  if (same != closure_list().end()) {
    if (!is_from_python(closure) || !is_from_python(*same)) {
      throw InputError(closure.plugin ? closure.plugin->file : "a closure", "the closure's name",
                       "\"" + closure.name + "\"",
                       fmt::format("{} has that name already",
                                   same->plugin ? same->plugin->file : "a built-in closure"));
    }
    static std::list<Closure> replaced;
    replaced.splice(replaced.end(), closure_list(), same);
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
                   fmt::format("it must be one of {}, or that of a plug-in given with --plugin. A "
                               "closure in Python is known only to the process that defines it",
                               fmt::join(names, ", ")));
}

const Closure& closure_of(const Case& setup) {
  const Closure& closure = closure_named(setup.moment.closure, setup.file, "moment.closure");
  if (const std::string why = why_refused(closure, setup.flavors); !why.empty()) {
    throw InputError(why);
  }
  if (closure.check_case != nullptr) {
    closure.check_case(setup);
  }
  return closure;
}

std::unique_ptr<PreparedClosure> prepare_closure(const Case& setup) {
  try {
    return closure_of(setup).prepare(reference_state(setup));
  } catch (const ClosureFailure& failure) {
    throw InputError(fmt::format("{}: {}", setup.file, failure.what()));
  }
}

}  // namespace moa::moment
