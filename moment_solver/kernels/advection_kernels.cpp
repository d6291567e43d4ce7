#include "moment_solver/kernels/advection.hpp"

namespace moa::moment {
namespace {

template <class V>
void choose_advection(const KernelSetup& setup, Kernels<typename V::value_type>& kernels) {
  kernels.close = setup.flavors == 2 ? CellPressures<V, 2>::close : CellPressures<V, 3>::close;
  kernels.advect = setup.flavors == 2 ? Advection<V, 2>::run : Advection<V, 3>::run;
}

}  // namespace

template <>
void advection_kernels_for<simd::this_set>(const KernelSetup& setup, Kernels<double>& kernels) {
  choose_advection<Doubles>(setup, kernels);
}

template <>
void advection_kernels_for<simd::this_set>(const KernelSetup& setup, Kernels<float>& kernels) {
  choose_advection<Floats>(setup, kernels);
}

}  // namespace moa::moment
