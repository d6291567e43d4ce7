#pragma once

#include "core/case.hpp"
#include "moment_solver/moments.hpp"

namespace moa::moment {

/// Shortens F where it is longer than N: all of it by the flavor trace, or each real component on
/// its own. The second is nonlinear even for tiny coherences.
template <class T, int Flavors>
MOA_INLINE void limit_flux(FluxLimit limit, Moments<T, Flavors>& m) {
  const auto shorten = [](const T& density, const T& flux_squared, auto scale) MOA_LAMBDA {
    const auto too_long = flux_squared > density * density;
    if (any(too_long)) {
      scale(select(too_long, abs(density) * inverse_sqrt(max(flux_squared, T(tiny))), T(1.0)));
    }
  };
  if (limit == FluxLimit::trace) {
    shorten(trace(m[0]), squared_length(trace(m[1]), trace(m[2]), trace(m[3])),
            [&](const T& factor)
                MOA_LAMBDA { unroll<3>([&](int j) MOA_LAMBDA { m[j + 1] = factor * m[j + 1]; }); });
  } else if (limit == FluxLimit::components) {
    for (int c = 0; c < Flavors * Flavors; ++c) {
      shorten(m[0][c], squared_length(m[1][c], m[2][c], m[3][c]), [&](const T& factor) MOA_LAMBDA {
        unroll<3>([&](int j) MOA_LAMBDA { m[j + 1][c] = factor * m[j + 1][c]; });
      });
    }
  }
}

}  // namespace moa::moment
