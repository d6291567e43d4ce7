#include "moment_solver/closure_registry.hpp"

#include <fmt/format.h>

#include "core/errors.hpp"
#include "moment_solver/closures.hpp"

namespace moa::moment {
namespace {

template <class Builtin, int Flavors>
std::array<PackedMatrix, 6> packed_pressure(const std::array<PackedMatrix, 4>& packed) {
  Moments<double, Flavors> moments{};
  for (int m = 0; m < 4; ++m) {
    moments[m] = to_hermitian<double, Flavors>(packed[m]);
  }
  const Pressure<double, Flavors> pressure = Builtin::pressure(moments);
  std::array<PackedMatrix, 6> result{};
  for (int i = 0; i < 6; ++i) {
    std::ranges::copy(pressure[i].packed, result[i].begin());
  }
  return result;
}

template <class Builtin>
std::array<PackedMatrix, 6> pressure_of(int flavors, const std::array<PackedMatrix, 4>& packed) {
  return flavors == 2 ? packed_pressure<Builtin, 2>(packed) : packed_pressure<Builtin, 3>(packed);
}

}  // namespace

const std::vector<Closure>& known_closures() {
  static const std::vector<Closure> closures = [] {
    std::vector<Closure> list;
    unroll<std::tuple_size_v<BuiltinClosures>>([&](auto index) {
      using Builtin = std::tuple_element_t<index, BuiltinClosures>;
      list.push_back({std::string(Builtin::name), pressure_of<Builtin>, index});
    });
    return list;
  }();
  return closures;
}

const Closure& closure_of(const Case& setup) {
  std::vector<std::string> names;
  for (const Closure& closure : known_closures()) {
    if (closure.name == setup.moment.closure) {
      return closure;
    }
    names.push_back(closure.name);
  }
  throw InputError(setup.file, "moment.closure", "\"" + setup.moment.closure + "\"",
                   fmt::format("it must be one of {}", fmt::join(names, ", ")));
}

}  // namespace moa::moment
