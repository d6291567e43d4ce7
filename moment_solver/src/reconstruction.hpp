// The values on the two sides of a cell face, from cell means.
#pragma once

#include "core/case.hpp"
#include "moment_solver/moments.hpp"

namespace moa::moment {

/// The cells needed on each side of a face.
MOA_INLINE constexpr int halo_width(Reconstruction method) {
  if (method == Reconstruction::constant) {
    return 1;
  }
  return method == Reconstruction::weno5 ? 3 : 2;
}

/// Half the limited slope of a cell, from the differences to its two neighbours.
template <Reconstruction Method, class T>
MOA_INLINE T half_slope(const T& below, const T& above) {
  const T least = min(max(below, above), T(0.0));
  if constexpr (Method == Reconstruction::minmod) {
    return T(0.5) * max(min(below, above), least);
  } else {
    return max(min(T(0.25) * (below + above), max(min(below, above), T(0.0))), least);
  }
}

/// The value at the face between c and d, from c's side: WENO-Z (Borges et al. 2008). Its
/// regulariser is far below any coherence, so small and large signals are treated alike.
template <class T>
MOA_INLINE T weno5(const T& a, const T& b, const T& c, const T& d, const T& e) {
  const std::array<T, 4> step{b - a, c - b, d - c, e - d};
  const auto roughness = [](const T& second, const T& first) MOA_LAMBDA {
    return T(13.0 / 12) * second * second + T(0.25) * first * first + T(1e-100);
  };
  const T far = roughness(step[1] - step[0], T(3.0) * step[1] - step[0]);
  const T middle = roughness(step[2] - step[1], step[1] + step[2]);
  const T near = roughness(step[3] - step[2], step[3] - T(3.0) * step[2]);
  const auto weight = [&](double ideal, const T& own) MOA_LAMBDA {
    const T ratio = (far - near) / own;
    return T(ideal) * (T(1.0) + ratio * ratio);
  };
  const std::array<T, 3> w{weight(0.1, far), weight(0.6, middle), weight(0.3, near)};
  return c + (w[0] * (T(5.0) * step[1] - T(2.0) * step[0]) + w[1] * (step[1] + T(2.0) * step[2]) +
              w[2] * (T(4.0) * step[2] - step[3])) /
                 (T(6.0) * (w[0] + w[1] + w[2]));
}

/// `cell(i)` is the i-th cell above the face, and `cell(-1)` the first below it.
template <Reconstruction Method, class T, class Cell>
MOA_INLINE void reconstruct(const Cell& cell, T& left, T& right) {
  const T below = cell(-1);
  const T above = cell(0);
  if constexpr (Method == Reconstruction::constant) {
    left = below;
    right = above;
  } else if constexpr (Method == Reconstruction::weno5) {
    left = weno5(cell(-3), cell(-2), below, above, cell(1));
    right = weno5(cell(2), cell(1), above, below, cell(-2));
  } else {
    const T jump = above - below;
    const T left_slope = half_slope<Method>(below - cell(-2), jump);
    const T right_slope = half_slope<Method>(jump, cell(1) - above);
    left = below + left_slope;
    right = above - right_slope;
  }
}

}  // namespace moa::moment
