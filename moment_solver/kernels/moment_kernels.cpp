#include "advection.hpp"
#include "mixing.hpp"

namespace moa::moment {

template <>
Kernels kernels_for<simd::this_set>(const KernelSetup& setup) {
  if (setup.flavors == 2) {
    return {Advection<Vector, 2>::run, Mixing<Vector, 2>::run};
  }
  return {Advection<Vector, 3>::run, Mixing<Vector, 3>::run};
}

}  // namespace moa::moment
