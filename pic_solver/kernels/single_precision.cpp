#include "sweep.hpp"

namespace moa::pic {

template <>
Kernels<float> kernels_for<simd::this_set, float>(const KernelChoice& choice) {
  return choose_kernels<simd::Vector<float>>(choice);
}

}  // namespace moa::pic
