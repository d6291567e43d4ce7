// A closure plug-in of interface 2: a copy of `flavor_traced`. With f = Tr F/Tr N,
//
//   P^jk = [ c f^j f^k + (1 − c f²)/3 · δ^jk ] N,      c = (3 − f + 3f²)/5
#include <algorithm>
#include <cmath>
#include <moa/closure2.hpp>

using moa::closure2::Moments;
using moa::closure2::Pressure;

struct TracedCopy {
  template <class Real, int Flavors>
  Pressure<Real, Flavors> operator()(const Moments<Real, Flavors>& m) const {
    const std::array<Real, 3> flux{trace(m.flux[0]), trace(m.flux[1]), trace(m.flux[2])};
    const Real length = std::sqrt(flux[0] * flux[0] + flux[1] * flux[1] + flux[2] * flux[2]);
    // Truncation errors can make the flux longer than the density.
    const Real inverse = 1 / std::max(trace(m.density), length);
    const Real f = length * inverse;
    const Real curvature = Real(0.6) + f * (Real(0.6) * f - Real(0.2));
    const Real isotropic = (1 - curvature * f * f) * Real(1.0 / 3);
    return moa::closure2::pressure_from([&](int j, int k) {
      const Real streaming = curvature * (flux[j] * inverse) * (flux[k] * inverse);
      return (j == k ? streaming + isotropic : streaming) * m.density;
    });
  }
};

MOA_CLOSURE_2("cpp_copy", TracedCopy)
