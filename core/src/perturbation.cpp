#include "core/perturbation.hpp"

#include <Random123/philox.h>

#include <algorithm>
#include <numbers>

namespace moa {
namespace {

/// Four numbers, uniform in (−1, 1).
std::array<double, 4> uniform_noise(std::int64_t seed, std::int64_t cell, int stream, int pair) {
  const auto low = [](std::int64_t x) { return static_cast<std::uint32_t>(x); };
  const r123::Philox4x32::ctr_type counter{{low(cell), low(cell >> 32), low(stream), low(pair)}};
  const auto bits = r123::Philox4x32()(counter, {{low(seed), low(seed >> 32)}});
  std::array<double, 4> values{};
  for (int i = 0; i < 4; ++i) {
    values[i] = (bits[i] + 0.5) * 0x1p-31 - 1;
  }
  return values;
}

void set_coherence(PackedMatrix& m, int flavors, int pair, std::complex<double> value) {
  m[real_index(flavors, pair)] = value.real();
  m[imag_index(flavors, pair)] = value.imag();
}

}  // namespace

Vector3 nearest_mode(const Grid& grid, const Vector3& k_per_cm) {
  Vector3 nearest{};
  for (int axis = 0; axis < 3; ++axis) {
    const double unit = 2 * std::numbers::pi / grid.length_cm[axis];
    const int highest = (grid.cells[axis] - 1) / 2;
    nearest[axis] = unit * std::clamp<double>(std::round(k_per_cm[axis] / unit), -highest, highest);
  }
  return nearest;
}

Perturbation::Perturbation(Case setup, const Grid& grid)
    : setup_(std::move(setup)),
      grid_(grid),
      k_per_cm_(nearest_mode(grid, setup_.perturbation.k_per_cm)) {}

int Perturbation::perturbed_pairs() const {
  return setup_.perturbation.pairs == PerturbedPairs::all ? pair_count(setup_.flavors) : 1;
}

Perturbation::Amplitudes Perturbation::amplitudes(const Index3& cell, int ray_number,
                                                  int pair) const {
  const PerturbationOptions& options = setup_.perturbation;
  if (options.kind == PerturbationKind::random) {
    const auto noise = uniform_noise(options.seed, grid_.cell_number(cell), ray_number, pair);
    return {options.amplitude * std::complex(noise[0], noise[1]),
            options.amplitude * std::complex(noise[2], noise[3])};
  }
  // With the same phase for both kinds, k = 0 would be a mere change of the flavor basis.
  const std::complex<double> wave =
      std::polar(options.amplitude, dot(k_per_cm_, grid_.center_cm(cell)));
  return {wave, std::complex(0.0, 1.0) * wave};
}

Perturbation::Kinds Perturbation::particle(const Ray& ray, const Index3& cell) const {
  Kinds rho{};
  for (int kind = 0; kind < kind_count; ++kind) {
    std::copy_n(ray.density_per_cm3[kind].begin(), setup_.flavors, rho[kind].begin());
  }
  for (int pair = 0; pair < perturbed_pairs(); ++pair) {
    const Amplitudes epsilon = amplitudes(cell, ray.number, pair);
    for (int kind = 0; kind < kind_count; ++kind) {
      const int a = pair_row(pair);
      const int b = pair_column(pair);
      const double excess = ray.density_per_cm3[kind][a] - ray.density_per_cm3[kind][b];
      set_coherence(rho[kind], setup_.flavors, pair, excess * epsilon[kind]);
      const double moved = excess * (1 - std::sqrt(1 - 4 * std::norm(epsilon[kind]))) / 2;
      rho[kind][a] -= moved;
      rho[kind][b] += moved;
    }
  }
  return rho;
}

std::array<Perturbation::Kinds, 4> Perturbation::moments(int group, const Index3& cell) const {
  const int flavors = setup_.flavors;
  std::array<Kinds, 4> result{};
  for (int kind = 0; kind < kind_count; ++kind) {
    std::array<double, 4> traces{};
    for (int a = 0; a < flavors; ++a) {
      const Species& species = setup_.groups[group].species[kind][a];
      for (int m = 0; m < 4; ++m) {
        result[m][kind][a] = species.density_per_cm3 * (m == 0 ? 1 : species.flux_factor[m - 1]);
        traces[m] += result[m][kind][a];
      }
    }
    const double largest = std::ranges::max(result[0][kind]);
    for (int pair = 0; pair < perturbed_pairs() && largest > 0; ++pair) {
      const std::complex<double> epsilon = amplitudes(cell, -1, pair)[kind];
      for (int m = 0; m < 4; ++m) {
        PackedMatrix& moment = result[m][kind];
        const double size = setup_.perturbation.kind == PerturbationKind::random
                                ? largest * (traces[m] / traces[0])
                                : moment[pair_row(pair)] - moment[pair_column(pair)];
        set_coherence(moment, flavors, pair, size * epsilon);
      }
    }
  }
  return result;
}

}  // namespace moa
