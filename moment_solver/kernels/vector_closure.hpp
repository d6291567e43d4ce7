// Closures on vectors of cells, behind function pointers: the loops are then compiled once, not
// once for each closure.
#pragma once

#include "core/simd.hpp"
#include "kernels.hpp"
#include "moment_solver/closures.hpp"

namespace moa::moment {

using Vector = simd::Vector<double>;
constexpr int lanes = simd::lanes<double>;

template <class V, int Flavors>
struct VectorClosure {
  using Row = std::array<Hermitian<V, Flavors>, 3>;

  void (*whole)(const Moments<V, Flavors>&, Pressure<V, Flavors>&);
  std::array<void (*)(const Moments<V, Flavors>&, Row&), 3> row;  // P^{jk} for one j

  explicit VectorClosure(const KernelSetup& setup) : whole(nullptr), row{} {
    unroll<std::tuple_size_v<BuiltinClosures>>([&](auto index) MOA_LAMBDA {
      using Builtin = std::tuple_element_t<index, BuiltinClosures>;
      if (index == setup.closure_index) {
        whole = [](const Moments<V, Flavors>& m, Pressure<V, Flavors>& p) {
          p = Builtin::pressure(m);
        };
        row = {row_of<Builtin, 0>, row_of<Builtin, 1>, row_of<Builtin, 2>};
      }
    });
  }

 private:
  template <class Builtin, int J>
  static void row_of(const Moments<V, Flavors>& m, Row& result) {
    const Pressure<V, Flavors> p = Builtin::pressure(m);
    unroll<3>([&](int k) MOA_LAMBDA { result[k] = p[tensor_index(J, k)]; });
  }
};

/// Calls `visit(moment, component, variable)` for every real number of N and F.
template <int Flavors, class Visit>
MOA_INLINE void for_each_variable(Visit&& visit) {
  constexpr int size = Flavors * Flavors;
  unroll<4>([&](int m) MOA_LAMBDA {
    unroll<size>([&](int c) MOA_LAMBDA { visit(m, c, static_cast<std::ptrdiff_t>(m * size + c)); });
  });
}

/// True in the first `count` lanes.
MOA_INLINE Vector::batch_bool_type first_lanes(int count) {
  static constexpr std::array<double, row_padding> numbers{0, 1, 2, 3, 4, 5, 6, 7};
  return simd::load(numbers.data()) < Vector(count);
}

}  // namespace moa::moment
