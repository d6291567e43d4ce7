// Picks a run's closure for vectors of cells.
#pragma once

#include "moment_solver/closures/closure_cells.hpp"
#include "moment_solver/closures/closures.hpp"
#include "moment_solver/kernels/vectors.hpp"

namespace moa::moment {

/// Calls `visit(Builtin())` if the run's closure is one of BuiltinClosures.
template <class Visit>
MOA_INLINE void visit_builtin_closure(const KernelSetup& setup, Visit&& visit) {
  unroll<std::tuple_size_v<BuiltinClosures>>([&](auto index) MOA_LAMBDA {
    if (index == setup.closure_index) {
      visit(std::tuple_element_t<index, BuiltinClosures>());
    }
  });
}

/// Whether the kernels know the run's closure, and need not call it.
MOA_INLINE bool is_inlined_closure(const KernelSetup& setup) {
  constexpr int count = std::tuple_size_v<BuiltinClosures>;
  return setup.joint_maps != nullptr || (setup.closure_index >= 0 && setup.closure_index < count);
}

/// Calls one of LoopedClosures, or a plug-in. They are compiled apart, once for all axes. The rows
/// must have room for a whole vector after their last cell.
template <class V, int Flavors>
void call_closure(const KernelSetup& setup, int species,
                  const ClosureCells<typename V::value_type>& cells);

}  // namespace moa::moment
