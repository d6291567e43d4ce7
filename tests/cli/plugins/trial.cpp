// A plug-in for tests: a copy of `flavor_traced`, with the fault that MOA_TRIAL names.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <moa/closure.hpp>
#include <string>

using moa::closure::Moments;
using moa::closure::Pressure;

static const std::string fault =
    std::getenv("MOA_TRIAL") != nullptr ? std::getenv("MOA_TRIAL") : "";

static Pressure copy(const Moments& m) {
  const std::array<double, 3> flux{trace(m.flux[0]), trace(m.flux[1]), trace(m.flux[2])};
  const double length = std::hypot(flux[0], flux[1], flux[2]);
  const double density = std::max({trace(m.density), length, 1e-100});
  const double f = length / density;
  const double curvature = (3 - f + 3 * f * f) / 5;
  Pressure p;
  for (int j = 0; j < 3; ++j) {
    for (int k = 0; k < 3; ++k) {
      p[j][k] = (curvature * flux[j] * flux[k] / (density * density) +
                 (j == k ? (1 - curvature * f * f) / 3 : 0)) *
                m.density;
    }
  }
  return p;
}

static Pressure trial(const Moments& m, const Moments& other) {
  Pressure p = copy(m);
  if (fault.empty()) {
    return p;
  }
  const double coherence = std::abs(m.density(0, 1)) / trace(m.density);
  if (fault == "nan" || (fault == "late_nan" && coherence > 1e-4 && coherence < 1e-3)) {
    p[2][2](0, 0) = std::nan("");
  } else if (fault == "throws") {
    throw fault;
  } else if (fault == "hermitian") {
    p[0][0](0, 1) += 0.1;
  } else if (fault == "cross") {
    p[2][2] += 0.1 * other.density;
    p[0][0] += -0.1 * other.density;
  } else if (fault == "trace") {
    p[2][2] += 0.01 * m.density;
  } else if (fault == "flavor_basis") {
    p[0][1](0, 1) = p[0][1](1, 0) = p[1][0](0, 1) = p[1][0](1, 0) = 0;
  }
  return p;
}

extern "C" const MoaClosure* moa_closure() {
  static const MoaClosure exported{fault == "version" ? 99 : moa::closure::interface_version,
                                   fault == "cross" ? 1 : 0,
                                   fault == "taken"  ? "isotropic"
                                   : fault == "path" ? "../up"
                                                     : "trial",
                                   moa::closure::detail::call<trial>};
  return &exported;
}
