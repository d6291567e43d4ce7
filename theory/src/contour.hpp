// Roots of an analytic function in the upper half plane. The argument principle counts them, so
// that a root which Newton's method misses is known to be missing.
#pragma once

#include <complex>
#include <functional>
#include <optional>
#include <vector>

namespace moa::theory {

using Complex = std::complex<double>;

/// A rectangle above the real axis.
struct Window {
  /// Ascending real parts, from the left edge to the right. They must include every place where
  /// the function changes quickly, such as a pole or a branch point on the real axis.
  std::vector<double> marks;
  double bottom = 0;
  double top = 0;
};

/// All roots in the window, each as often as it is repeated. None if the search fails.
std::optional<std::vector<Complex>> roots_in(const Window& window,
                                             const std::function<Complex(Complex)>& function);

}  // namespace moa::theory
