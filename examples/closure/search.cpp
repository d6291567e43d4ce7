// Three ideas of docs/closure_search.md that were not kept. Choose one with -DIDEA=NAME. Each
// closes the trace classically, and the rest of P by a linear map of N and F:
//
//   shared_tensor   the Eddington tensor of neutrinos and antineutrinos together, times N
//   shared_map      the Jacobian of the classical closure of both together
//   half_shared     the mean of that Jacobian and the kind's own
#include <algorithm>
#include <cmath>
#include <moa/closure.hpp>
#include <string_view>

#ifndef IDEA
#define IDEA shared_map
#endif
#define QUOTED(word) #word
#define NAME_OF(word) QUOTED(word)

using moa::closure::Matrix;
using moa::closure::Moments;
using moa::closure::Pressure;

namespace {

using Traces = std::array<double, 4>;

Traces traces(const Moments& m) {
  return {trace(m.density), trace(m.flux[0]), trace(m.flux[1]), trace(m.flux[2])};
}

/// The classical tensor c (f f − f²/3) + 1/3, with Minerbo's polynomial for c.
struct Lobe {
  explicit Lobe(const Traces& t) {
    const double flux = std::hypot(t[1], t[2], t[3]);
    const double density = std::max({t[0], flux, 1e-100});
    f = {t[1] / density, t[2] / density, t[3] / density};
    length = flux / density;
    c = (3 - length + 3 * length * length) / 5;
    slope = (6 * length - 1) / 5 / std::max(length, 1e-100);
  }

  [[nodiscard]] double shape(int j, int k) const {
    return f[j] * f[k] - (j == k ? length * length / 3 : 0);
  }
  [[nodiscard]] double tensor(int j, int k) const {
    return c * shape(j, k) + (j == k ? 1.0 / 3 : 0);
  }

  /// ∂P^jk/∂(N, F)
  [[nodiscard]] Traces jacobian(int j, int k) const {
    Traces w{tensor(j, k)};
    for (int l = 0; l < 3; ++l) {
      w[l + 1] = slope * f[l] * shape(j, k) +
                 c * ((j == l ? f[k] : 0) + (k == l ? f[j] : 0) - (j == k ? 2 * f[l] / 3 : 0));
      w[0] -= w[l + 1] * f[l];
    }
    return w;
  }

  std::array<double, 3> f{};
  double length;
  double c;
  double slope;  // dc/df over f
};

Pressure idea(const Moments& m, const Moments& other) {
  constexpr std::string_view name = NAME_OF(IDEA);
  static_assert(name == "shared_tensor" || name == "shared_map" || name == "half_shared");
  Traces both = traces(other);
  const Traces own = traces(m);
  std::transform(both.begin(), both.end(), own.begin(), both.begin(), std::plus<>());
  const Lobe alone(own);
  const Lobe together(both);
  Pressure p;
  for (int j = 0; j < 3; ++j) {
    for (int k = j; k < 3; ++k) {
      Traces w = name == "shared_tensor" ? Traces{together.tensor(j, k)} : together.jacobian(j, k);
      if (name == "half_shared") {
        std::transform(w.begin(), w.end(), alone.jacobian(j, k).begin(), w.begin(),
                       [](double a, double b) { return (a + b) / 2; });
      }
      Matrix sum = w[0] * m.density + w[1] * m.flux[0] + w[2] * m.flux[1] + w[3] * m.flux[2];
      sum += (alone.tensor(j, k) * own[0] - trace(sum)) / m.flavors * Matrix::identity(m.flavors);
      p[j][k] = p[k][j] = sum;
    }
  }
  return p;
}

}  // namespace

MOA_CLOSURE(NAME_OF(IDEA), idea)
