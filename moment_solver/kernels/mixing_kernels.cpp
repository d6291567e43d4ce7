#include "moment_solver/kernels/batch_mixing.hpp"
#include "moment_solver/kernels/mixing.hpp"

namespace moa::moment {
namespace {

template <class V>
auto mixing_kernel(const KernelSetup& setup) {
  if (is_inlined_closure(setup)) {
    return setup.flavors == 2 ? Mixing<V, 2>::run : Mixing<V, 3>::run;
  }
  return setup.flavors == 2 ? BatchMixing<V, 2>::run : BatchMixing<V, 3>::run;
}

}  // namespace

template <>
void mixing_kernels_for<simd::this_set>(const KernelSetup& setup, Kernels<double>& kernels) {
  kernels.mix = mixing_kernel<Doubles>(setup);
}

template <>
void mixing_kernels_for<simd::this_set>(const KernelSetup& setup, Kernels<float>& kernels) {
  kernels.mix = mixing_kernel<Floats>(setup);
}

}  // namespace moa::moment
