#include "sweep.hpp"

namespace moa::pic {

template <>
Kernels<double> kernels_for<simd::this_set, double>(const KernelChoice& choice) {
  return choose_kernels<simd::Vector<double>>(choice);
}

}  // namespace moa::pic
