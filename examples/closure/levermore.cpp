// A closure plug-in of interface 1: Levermore's Eddington factor at f = Tr F/Tr N,
//
//   P^jk = [ (3χ − 1)/2 · f̂^j f̂^k + (1 − χ)/2 · δ^jk ] N,      χ = (5 − 2 √(4 − 3f²))/3
#include <algorithm>
#include <cmath>
#include <moa/closure.hpp>

using moa::closure::Moments;
using moa::closure::Pressure;

static Pressure levermore(const Moments& m) {
  const std::array<double, 3> flux{trace(m.flux[0]), trace(m.flux[1]), trace(m.flux[2])};
  const double length = std::hypot(flux[0], flux[1], flux[2]);
  // Truncation errors can make the flux longer than the density.
  const double density = std::max({trace(m.density), length, 1e-100});
  const double f = length / density;

  // (3χ − 1)/2f², in a form that is finite at f = 0.
  const double curvature = 3 / (2 + std::sqrt(4 - 3 * f * f));
  Pressure p;
  for (int j = 0; j < 3; ++j) {
    for (int k = 0; k < 3; ++k) {
      const double streaming = curvature * (flux[j] / density) * (flux[k] / density);
      const double isotropic = j == k ? (1 - curvature * f * f) / 3 : 0;
      p[j][k] = (streaming + isotropic) * m.density;
    }
  }
  return p;
}

MOA_CLOSURE("levermore", levermore)
