// A plug-in of interface 2 for tests. Each kind has the Eddington factor along z that its own
// initial state gives, and antineutrinos get a little of the other kind. MOA_TRIAL names a fault.
#include <cmath>
#include <cstdlib>
#include <moa/closure2.hpp>
#include <stdexcept>
#include <string>

using moa::closure2::Moments;
using moa::closure2::Pressure;
using moa::closure2::Reference;

static const std::string fault =
    std::getenv("MOA_TRIAL") != nullptr ? std::getenv("MOA_TRIAL") : "";

class Trial {
 public:
  static constexpr bool needs_linear_advection = true;

  explicit Trial(const Reference& start)
      : stretch_(0.2 * start.own[0][3] / start.own[0][0]), shared_(start.kind == 1 ? 0.01 : 0) {
    if (fault == "picky" && start.own[1][0] == 0) {
      throw std::invalid_argument("no heavy flavors");
    }
  }

  template <class Real, int Flavors>
  Pressure<Real, Flavors> operator()(const Moments<Real, Flavors>& m,
                                     const Moments<Real, Flavors>& other) const {
    const Real coherence = std::abs(m.density[Flavors]) / trace(m.density);
    if (fault == "late" && coherence > 1e-4 && coherence < 2e-4) {
      throw std::runtime_error("too coherent");
    }
    const auto along_z = Real(stretch_) * m.density + Real(shared_) * other.density;
    return moa::closure2::pressure_from([&](int j, int k) {
      return Real(j == k ? 1 : 0) * (Real(1.0 / 3) * m.density + Real(j == 2 ? 2 : -1) * along_z);
    });
  }

 private:
  double stretch_;
  double shared_;
};

MOA_CLOSURE_2("trial2", Trial)
