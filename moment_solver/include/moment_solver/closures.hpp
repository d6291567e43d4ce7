// Closures: the pressure as a pure function of one cell's N and F. To add one, write a struct like
// these and list it in BuiltinClosures, or in LoopedClosures if it is long.
#pragma once

#include <string_view>
#include <tuple>

#include "core/moment_fields.hpp"
#include "moment_solver/moments.hpp"

namespace moa::moment {

/// Tr N and Tr F.
template <class T, int Flavors>
MOA_INLINE std::array<T, 4> traces(const Moments<T, Flavors>& m) {
  return {trace(m[0]), trace(m[1]), trace(m[2]), trace(m[3])};
}

/// The classical maximum-entropy closure at the flavor-traced flux factor f = Tr F / Tr N:
///
///   𝒫 = (3χ − 1)/2 · f̂f̂ + 3(1 − χ)/2 · 1/3,      χ = 1/3 + (2/15) f² (3 − f + 3f²)
///
/// (Minerbo 1978, as in Grohs et al. 2023, section 3.1). A flux factor above 1 counts as 1.
template <class T>
struct Eddington {
  std::array<T, 3> f;
  T length;     // |f|
  T curvature;  // (3χ − 1)/2f², which is finite at f = 0

  template <int Flavors>
  MOA_INLINE explicit Eddington(const Moments<T, Flavors>& m) : Eddington(traces(m)) {}

  MOA_INLINE explicit Eddington(const std::array<T, 4>& traced)
      : f{traced[1], traced[2], traced[3]} {
    const T flux_squared = squared_length(f[0], f[1], f[2]);
    const T flux = flux_squared * inverse_sqrt(max(flux_squared, T(tiny)));
    const T inverse = one_over(max(max(traced[0], flux), T(tiny)));
    unroll<3>([&](int j) MOA_LAMBDA { f[j] = f[j] * inverse; });
    length = flux * inverse;
    curvature = T(0.6) + length * (T(0.6) * length - T(0.2));
  }

  /// (3χ − 1)/2, the weight of the free-streaming limit.
  [[nodiscard]] MOA_INLINE T thin() const { return curvature * length * length; }

  [[nodiscard]] MOA_INLINE T tensor(int j, int k) const {
    const T streaming = curvature * f[j] * f[k];
    return j == k ? streaming + (T(1.0) - thin()) * T(1.0 / 3) : streaming;
  }
};

/// Calls `visit(j, k, tensor_index(j, k))` for j ≤ k.
template <class Visit>
MOA_INLINE void for_each_tensor_component(Visit&& visit) {
  unroll<6>([&](auto index) MOA_LAMBDA {
    constexpr int j = (index >= 3 ? 1 : 0) + (index >= 5 ? 1 : 0);
    visit(j, index - j * (5 - j) / 2, index);
  });
}

/// P_ab = 𝒫(f) N_ab
struct FlavorTraced {
  static constexpr std::string_view name = "flavor_traced";

  template <class T, int Flavors>
  MOA_INLINE static Pressure<T, Flavors> pressure(const Moments<T, Flavors>& m) {
    const Eddington<T> eddington(m);
    Pressure<T, Flavors> p;
    for_each_tensor_component([&](int j, int k, int index)
                                  MOA_LAMBDA { p[index] = eddington.tensor(j, k) * m[0]; });
    return p;
  }
};

/// χ from the trace, and the direction from each real component of F; isotropic where that is zero
/// (Grohs et al. 2023, section 4.1). It depends on the flavor basis.
struct PerComponent {
  static constexpr std::string_view name = "per_component";

  template <class T, int Flavors>
  MOA_INLINE static Pressure<T, Flavors> pressure(const Moments<T, Flavors>& m) {
    const T thin = Eddington<T>(m).thin();
    Pressure<T, Flavors> p;
    unroll<Flavors * Flavors>([&](int c) MOA_LAMBDA {
      const T flux_squared = squared_length(m[1][c], m[2][c], m[3][c]);
      const T streaming = select(flux_squared > T(tiny), thin * m[0][c], T(0.0));
      const T along_flux = streaming * one_over(max(flux_squared, T(tiny)));
      const T isotropic = (m[0][c] - streaming) * T(1.0 / 3);
      for_each_tensor_component([&](int j, int k, int index) MOA_LAMBDA {
        const T directed = along_flux * m[j + 1][c] * m[k + 1][c];
        p[index][c] = j == k ? directed + isotropic : directed;
      });
    });
    return p;
  }
};

/// P_ab = N_ab δ/3
struct Isotropic {
  static constexpr std::string_view name = "isotropic";

  template <class T, int Flavors>
  MOA_INLINE static Pressure<T, Flavors> pressure(const Moments<T, Flavors>& m) {
    Pressure<T, Flavors> p;
    for_each_tensor_component([&](int j, int k, int index) MOA_LAMBDA {
      p[index] = j == k ? T(1.0 / 3) * m[0] : Hermitian<T, Flavors>::zero();
    });
    return p;
  }
};

using BuiltinClosures = std::tuple<FlavorTraced, PerComponent, Isotropic>;

}  // namespace moa::moment
