#include "core/problem/perturbation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "core/base/packing.hpp"
#include "core/problem/noise.hpp"
#include "core/problem/wave_spectrum.hpp"

namespace moa {
namespace {

/// White noise gives each Fourier mode its amplitude over the root of the number of draws. Scaling
/// it with that root keeps a mode's start, and so the length of the linear phase, on any grid.
double noise_amplitude(const PerturbationOptions& options, const Grid& grid,
                       double share_of_directions) {
  if (!options.reference_cell_cm) {
    return options.amplitude;
  }
  double share_of_draws = share_of_directions;
  for (int axis = 0; axis < 3; ++axis) {
    share_of_draws *= grid.active(axis) ? *options.reference_cell_cm / grid.spacing_cm(axis) : 1;
  }
  return std::min(options.amplitude * std::sqrt(share_of_draws), largest_amplitude);
}

/// What keys the noise of a global cell. Cells beyond an open face get numbers that are scattered
/// over the negative ones, since there is no end to them.
std::int64_t noise_place(const Grid& grid, Index3 cell) {
  constexpr std::uint64_t scatter = 0x9E3779B97F4A7C15;
  bool is_outside = false;
  std::uint64_t mixed = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const int image = wrap(cell[axis], grid.cells[axis]);
    is_outside = is_outside || (grid.open[axis] && image != cell[axis]);
    cell[axis] = grid.open[axis] || grid.spherical() ? cell[axis] : image;
    mixed = scatter * (mixed + static_cast<std::uint64_t>(cell[axis]));
  }
  return is_outside ? static_cast<std::int64_t>(mixed | std::uint64_t{1} << 63)
                    : grid.cell_number(cell);
}

}  // namespace

Vector3 nearest_mode(const Grid& grid, const Vector3& k_per_cm) {
  Vector3 nearest{};
  for (int axis = 0; axis < 3; ++axis) {
    const double unit = 2 * std::numbers::pi / grid.length_cm[axis];
    const int highest = (grid.cells[axis] - 1) / 2;
    const double carrier = std::round(grid.carrier_per_cm[axis] / unit);
    nearest[axis] =
        unit * std::clamp(std::round(k_per_cm[axis] / unit), carrier - highest, carrier + highest);
  }
  return nearest;
}

void warn_of_lost_perturbation(const Problem& problem, const std::string& precision,
                               double underflow, std::vector<std::string>& warnings) {
  constexpr double hidden_by_vacuum = 1e-5;
  const bool vacuum = !problem.background.vacuum.empty();
  const double smallest = vacuum ? hidden_by_vacuum : underflow;
  const double amplitude = problem.initial.perturbation.amplitude;
  if (amplitude > 0 && amplitude < smallest) {
    warnings.push_back(
        fmt::format("perturbation.amplitude {:g} is too small for single precision{}: round-off "
                    "decides the early growth. Use at least {:g}, or {} \"double\".",
                    amplitude, vacuum ? " with a vacuum term" : "", smallest, precision));
  }
}

Perturbation::Perturbation(const Problem& problem, Block block)
    : flavors_(problem.setup.flavors),
      initial_(problem.initial),
      block_(std::move(block)),
      spectrum_block_(problem.boundary.is_open_box ? Block(block_.grid) : block_),
      k_per_cm_(nearest_mode(block_.grid, initial_.perturbation.k_per_cm)),
      cell_noise_(noise_amplitude(initial_.perturbation, block_.grid, 1)),
      particle_noise_(noise_amplitude(
          initial_.perturbation, block_.grid,
          static_cast<double>(problem.setup.pic.directions) / PicOptions().directions)) {
  if (initial_.perturbation.kind == PerturbationKind::spectrum) {
    for (int pair = 0; pair < perturbed_pairs(); ++pair) {
      spectra_.push_back(wave_spectrum(initial_.perturbation, spectrum_block_, pair));
    }
  }
}

std::complex<double> Perturbation::coherent_shape(const Index3& cell, int pair) const {
  const PerturbationOptions& options = initial_.perturbation;
  const Grid& grid = block_.grid;
  if (options.kind == PerturbationKind::spectrum) {
    const Index3 local = spectrum_block_.local(block_.global(cell));
    std::size_t index = 0;
    for (int axis = 0; axis < 3; ++axis) {
      index = index * spectrum_block_.cells[axis] + wrap(local[axis], spectrum_block_.cells[axis]);
    }
    return spectra_[pair][index];
  }
  const Vector3 position_cm = grid.center_cm(block_.global(cell));
  if (options.kind == PerturbationKind::mode) {
    return std::polar(1.0, dot(k_per_cm_, position_cm));
  }
  const Vector3 middle_cm = 0.5 * grid.length_cm + Vector3{0, 0, grid.inner_radius_cm};
  const Vector3 distance_cm = position_cm - options.center_cm.value_or(middle_cm);
  double square = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const bool is_periodic = !grid.open[axis] && !grid.spherical();
    const double nearest_cm =
        is_periodic ? std::remainder(distance_cm[axis], grid.length_cm[axis]) : distance_cm[axis];
    square += grid.active(axis) ? std::pow(nearest_cm / options.width_cm, 2) : 0;
  }
  return std::exp(-square / 2);
}

int Perturbation::perturbed_pairs() const {
  return initial_.perturbation.pairs == PerturbedPairs::all ? pair_count(flavors_) : 1;
}

Perturbation::Amplitudes Perturbation::amplitudes(const Index3& cell, int ray_number,
                                                  int pair) const {
  const PerturbationOptions& options = initial_.perturbation;
  if (options.kind == PerturbationKind::random) {
    const auto noise = uniform_noise(options.seed, noise_place(block_.grid, block_.global(cell)),
                                     ray_number, pair);
    const double amplitude = ray_number == moment_stream ? cell_noise_ : particle_noise_;
    return {amplitude * std::complex(noise[0], noise[1]),
            amplitude * std::complex(noise[2], noise[3])};
  }
  std::complex<double> wave = options.amplitude * coherent_shape(cell, pair);
  if (const Grid& grid = block_.grid; pair_row(pair) == 0) {
    wave *= std::polar(1.0, -dot(grid.carrier_per_cm, grid.center_cm(block_.global(cell))));
  }
  // With the same phase for both kinds, k = 0 would be a mere change of the flavor basis.
  return {wave, std::complex(0.0, 1.0) * wave};
}

Perturbation::Kinds Perturbation::particle(const PerSpecies<double>& density_per_cm3,
                                           int ray_number, const Index3& cell) const {
  Kinds rho{};
  for (int kind = 0; kind < kind_count; ++kind) {
    std::copy_n(density_per_cm3[kind].begin(), flavors_, rho[kind].begin());
  }
  for (int pair = 0; pair < perturbed_pairs(); ++pair) {
    const Amplitudes epsilon = amplitudes(cell, ray_number, pair);
    for (int kind = 0; kind < kind_count; ++kind) {
      const int a = pair_row(pair);
      const int b = pair_column(pair);
      const double excess = density_per_cm3[kind][a] - density_per_cm3[kind][b];
      set_coherence(rho[kind], flavors_, pair, excess * epsilon[kind]);
      const double moved = excess * (1 - std::sqrt(1 - 4 * std::norm(epsilon[kind]))) / 2;
      rho[kind][a] -= moved;
      rho[kind][b] += moved;
    }
  }
  return rho;
}

InitialState::Moments Perturbation::moments(const InitialState::Moments& diagonal,
                                            const Index3& cell) const {
  InitialState::Moments result = diagonal;
  for (int kind = 0; kind < kind_count; ++kind) {
    std::array<double, 4> traces{};
    for (int a = 0; a < flavors_; ++a) {
      for (int m = 0; m < 4; ++m) {
        traces[m] += result[m][kind][a];
      }
    }
    const double largest = std::ranges::max(result[0][kind]);
    if (largest == 0) {
      continue;
    }
    for (int pair = 0; pair < perturbed_pairs(); ++pair) {
      const std::complex<double> epsilon = amplitudes(cell, moment_stream, pair)[kind];
      for (int m = 0; m < 4; ++m) {
        PackedMatrix& moment = result[m][kind];
        const double seeded_flux =
            initial_.perturbation.in_flux && (m == 1 || m == 3) ? 1.0 / 3 : 0;
        const double size = initial_.perturbation.kind == PerturbationKind::random
                                ? largest * (traces[m] / traces[0] + seeded_flux)
                                : moment[pair_row(pair)] - moment[pair_column(pair)];
        set_coherence(moment, flavors_, pair, size * epsilon);
      }
    }
  }
  return result;
}

}  // namespace moa
