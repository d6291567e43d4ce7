// Closures that are too long to be unrolled into the kernels for each axis. To add one, write a
// struct like those of closures.hpp and list it here. Its function may take a second argument: the
// moments of the group's other kind.
#pragma once

#include "moment_solver/closures/linearized_closure.hpp"
#include "moment_solver/closures/quantum_maximum_entropy.hpp"
#include "moment_solver/closures/two_ring_closure.hpp"

namespace moa::moment {

using LoopedClosures = std::tuple<Linearized, QuantumMaximumEntropy, TwoRing>;

template <class Builtin>
concept SeesBothKinds = requires(Moments<double, 2> m) { Builtin::pressure(m, m); };

template <class Builtin>
concept NeedsDoubles = Builtin::needs_doubles;

template <class Builtin, class T, int Flavors>
MOA_INLINE Pressure<T, Flavors> pressure_by(const Moments<T, Flavors>& own,
                                            const Moments<T, Flavors>& other) {
  if constexpr (SeesBothKinds<Builtin>) {
    return Builtin::pressure(own, other);
  } else {
    return Builtin::pressure(own);
  }
}

}  // namespace moa::moment
