#include "theory/smoothed_table.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/physics/directions.hpp"

namespace moa::theory {
namespace {

/// Enough for a flux factor of 0.99.
constexpr int highest_table_degree = 64;

constexpr int harmonic_index(int l, int m) { return l * (l + 1) / 2 + m; }

/// √((l + m)(l − m)), which the recurrence needs for every harmonic.
const std::vector<double>& harmonic_roots() {
  static const std::vector<double> roots = [] {
    std::vector<double> all;
    for (int l = 0; l <= highest_table_degree; ++l) {
      for (int m = 0; m <= l; ++m) {
        all.push_back(std::sqrt((l + m) * (l - m)));
      }
    }
    return all;
  }();
  return roots;
}

/// Calls `use(l, m, Y)` for each harmonic at a velocity. They are normalised so that
/// P_l(a·b) = Σ_(m ≥ 0) Re(Y(a) Y(b)*).
void for_each_harmonic(const Vector3& velocity, int degree, auto use) {
  const std::vector<double>& roots = harmonic_roots();
  std::complex<double> first = 1;  // of this order, at l = m
  for (int m = 0; m <= degree; ++m) {
    if (m > 0) {
      first *= std::complex(velocity[0], velocity[1]) * (m == 1 ? 1 : std::sqrt(1 - 0.5 / m));
    }
    double previous = 0;
    double current = 1;
    use(m, m, first);
    for (int l = m + 1; l <= degree; ++l) {
      const double next =
          (2 * l - 1) * velocity[2] * current - roots[harmonic_index(l - 1, m)] * previous;
      previous = std::exchange(current, next / roots[harmonic_index(l, m)]);
      use(l, m, current * first);
    }
  }
}

}  // namespace

SmoothedTable::SmoothedTable(std::vector<Beam> beams, int degree)
    : beams_(std::move(beams)), degree_(degree), coefficients_(harmonic_index(degree + 1, 0)) {
  for (const Beam& beam : beams_) {
    for_each_harmonic(beam.velocity, degree, [&](int l, int m, std::complex<double> value) {
      coefficients_[harmonic_index(l, m)] += beam.weight_per_cm * value;
    });
  }
}

std::optional<SmoothedTable> SmoothedTable::at_best_degree(const std::vector<Beam>& beams) {
  constexpr double near_bottom = 4;
  const int highest = std::min(highest_table_degree, static_cast<int>(2 * std::sqrt(beams.size())));
  const SmoothedTable whole(beams, highest);
  // Each entry has two degrees, since a symmetric distribution lacks every other one.
  std::vector<double> power_beyond(highest - 1);
  for (int l = 0; l < std::ssize(power_beyond); ++l) {
    for (int i = harmonic_index(l + 1, 0); i < harmonic_index(l + 3, 0); ++i) {
      power_beyond[l] += std::norm(whole.coefficients_[i]) / 2;
    }
  }
  double of_random_directions = 0;
  for (const Beam& beam : beams) {
    of_random_directions += beam.weight_per_cm * beam.weight_per_cm;
  }
  // The closures and the couplings see degrees up to 2, so those always stay.
  const auto third = power_beyond.begin() + 2;
  const double bottom = *std::min_element(third, power_beyond.end());
  if (bottom > of_random_directions / 4) {
    return std::nullopt;
  }
  const double enough = std::max(near_bottom * bottom, 1e-14 * of_random_directions);
  const auto end =
      std::find_if(third, power_beyond.end(), [&](double power) { return power <= enough; });
  return SmoothedTable(beams, static_cast<int>(end - power_beyond.begin()));
}

double SmoothedTable::operator()(const Vector3& velocity) const {
  double sum = 0;
  for_each_harmonic(velocity, degree_, [&](int l, int m, std::complex<double> value) {
    const std::complex<double> coefficient = coefficients_[harmonic_index(l, m)];
    sum += (2 * l + 1) * (coefficient.real() * value.real() + coefficient.imag() * value.imag());
  });
  return sum;
}

std::vector<Beam> SmoothedTable::fewest_beams() const {
  const int azimuths = 2 * degree_ + 1;
  if (std::ssize(beams_) <= std::ptrdiff_t{degree_ + 1} * azimuths) {
    return beams_;
  }
  std::vector<Beam> grid;
  for (const Direction& ring : make_directions(DirectionSet::axisymmetric, degree_ + 1)) {
    const double z = ring.velocity[2];
    for (int i = 0; i < azimuths; ++i) {
      const std::complex across =
          std::polar(std::sqrt(1 - z * z), 2 * std::numbers::pi * i / azimuths);
      const Vector3 velocity{across.real(), across.imag(), z};
      grid.push_back({ring.weight / azimuths * (*this)(velocity), velocity});
    }
  }
  return grid;
}

}  // namespace moa::theory
