#include "moment_solver/closures/looped_closures.hpp"

#include "moment_solver/closures/prepared_closure.hpp"
#include "moment_solver/kernels/vector_closure.hpp"

namespace moa::moment {
namespace {

/// Lanes beyond `count` are emptied, so that a closure never sees what scratch held before.
template <class V, int Flavors, class Real>
MOA_INLINE Moments<V, Flavors> load_moments(const Real* first, std::ptrdiff_t stride, int count) {
  Moments<V, Flavors> state;
  const auto inside = first_lanes<V>(count);
  for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t variable) MOA_LAMBDA {
    state[m][c] = kept_if(inside, V::load_unaligned(first + variable * stride));
  });
  return state;
}

/// V may be wider than the cells' numbers.
template <class Builtin, class V, int Flavors, class Real>
MOA_KERNEL void close_by_vectors(const ClosureCells<Real>& given) {
  const ClosureCells<Real> cells = given;  // a copy, which no store can change
  for (int k = 0; k < cells.count; k += lanes<V>) {
    const auto own = load_moments<V, Flavors>(cells.own + k, cells.stride, cells.count - k);
    Pressure<V, Flavors> p;
    if constexpr (SeesBothKinds<Builtin>) {
      p = Builtin::pressure(
          own, load_moments<V, Flavors>(cells.other + k, cells.stride, cells.count - k));
    } else {
      p = Builtin::pressure(own);
    }
    Real* row = cells.pressure + k;
    unroll<6>([&](int index) MOA_LAMBDA {
      unroll<Flavors * Flavors>([&](int c) MOA_LAMBDA {
        p[index][c].store_unaligned(row);
        row += cells.stride;
      });
    });
  }
}

}  // namespace

template <class V, int Flavors>
MOA_KERNEL void call_closure(const KernelSetup& setup, int species,
                             const ClosureCells<typename V::value_type>& cells) {
  if (setup.closure_index < 0) {
    if constexpr (SinglePrecision<V>) {
      setup.closure->close_in_single(species, cells);
    } else {
      setup.closure->close(species, cells);
    }
    return;
  }
  unroll<std::tuple_size_v<LoopedClosures>>([&](auto index) MOA_LAMBDA {
    using Builtin = std::tuple_element_t<index, LoopedClosures>;
    if (static_cast<int>(std::tuple_size_v<BuiltinClosures>) + index == setup.closure_index) {
      close_by_vectors<Builtin, std::conditional_t<NeedsDoubles<Builtin>, Doubles, V>, Flavors>(
          cells);
    }
  });
}

template void call_closure<Doubles, 2>(const KernelSetup&, int, const ClosureCells<double>&);
template void call_closure<Doubles, 3>(const KernelSetup&, int, const ClosureCells<double>&);
template void call_closure<Floats, 2>(const KernelSetup&, int, const ClosureCells<float>&);
template void call_closure<Floats, 3>(const KernelSetup&, int, const ClosureCells<float>&);

}  // namespace moa::moment
