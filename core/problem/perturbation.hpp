#pragma once

#include <complex>

#include "core/physics/rays.hpp"
#include "core/problem/problem.hpp"

namespace moa {

/// A problem's initial state with the seed of an instability in it. Cells are those of a block, but
/// it depends on their global place only, so that threads and ranks do not change it. All matrices
/// are in cm⁻³, and for antineutrinos they are ρ̄*. They are envelopes: the grid's carrier is
/// divided out.
///
/// It goes on beyond the open faces of a box, where it is the seed of the gas that will flow in.
class Perturbation {
 public:
  using Kinds = InitialState::Kinds;

  Perturbation(const Problem& problem, Block block);

  /// A particle's initial matrices: ρ_ab = ε (ρ_aa − ρ_bb), with the diagonal adjusted to keep the
  /// length of the polarization vector.
  [[nodiscard]] Kinds particle(const Ray& ray, const Index3& cell) const {
    return particle(ray.density_per_cm3, ray.number, cell);
  }
  [[nodiscard]] Kinds particle(const PerSpecies<double>& density_per_cm3, int ray_number,
                               const Index3& cell) const;

  /// A cell's initial N, F_x, F_y and F_z. For random noise, δN_ab = ε max N_cc and δF_ab = δN_ab
  /// times the flavor-traced flux factor (Grohs et al. 2023, section 4.3). For a coherent
  /// perturbation they are the moments of `particle`.
  [[nodiscard]] InitialState::Moments moments(int group, const Index3& cell) const {
    return moments(initial_.groups[group], cell);
  }
  [[nodiscard]] InitialState::Moments moments(const InitialState::Moments& diagonal,
                                              const Index3& cell) const;

 private:
  using Amplitudes = std::array<std::complex<double>, kind_count>;

  /// The ε of one flavor pair. Groups share it, so that splitting a group changes nothing.
  [[nodiscard]] Amplitudes amplitudes(const Index3& cell, int ray_number, int pair) const;
  [[nodiscard]] std::complex<double> coherent_shape(const Index3& cell, int pair) const;
  [[nodiscard]] int perturbed_pairs() const;

  int flavors_;
  InitialState initial_;
  Block block_;
  Block spectrum_block_;  // with open faces the whole grid, which the waves beyond them repeat
  Vector3 k_per_cm_;
  double cell_noise_;
  double particle_noise_;
  std::vector<std::vector<std::complex<double>>> spectra_;  // [pair][cell]
};

/// The wavevector nearest to `k_per_cm` that is periodic on the grid and that it resolves around
/// its carrier.
Vector3 nearest_mode(const Grid& grid, const Vector3& k_per_cm);

/// Adds a warning if the perturbation is too small for single precision, which the key `precision`
/// has chosen. Coherences are stored apart from the diagonal, so tiny ones keep their digits down
/// to `underflow`. But the large coherences of a vacuum term hide the perturbation much sooner.
void warn_of_lost_perturbation(const Problem& problem, const std::string& precision,
                               double underflow, std::vector<std::string>& warnings);

}  // namespace moa
