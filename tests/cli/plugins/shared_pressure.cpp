// A plug-in for tests: isotropic pressure, with a shear that the other kind's density gives.
#include <moa/closure.hpp>

using moa::closure::Moments;
using moa::closure::Pressure;

static Pressure shared_pressure(const Moments& own, const Moments& other) {
  Pressure p;
  for (int j = 0; j < 3; ++j) {
    p[j][j] = (1.0 / 3) * own.density + (j == 2 ? 0.1 : -0.05) * other.density;
  }
  return p;
}

MOA_CLOSURE("shared_pressure", shared_pressure)
