#pragma once

#include <optional>

#include "core/problem/perturbation.hpp"
#include "pic_solver/particle_array.hpp"
#include "pic_solver/stored_form.hpp"

namespace moa::pic {

/// All that a lattice stores of its particles (kernels.hpp). Unless the plan `has_constant_traces`,
/// that includes the difference and the sum of the two kinds' traces.
template <class Real>
struct Particles {
  Particles(const Case& setup, const Block& block, int rays, int lanes, bool with_traces)
      : flavors(setup.flavors),
        inverse_scale(1 / setup.density_scale_per_cm3()),
        matrices(block, rays, 2 * stored_size(flavors), lanes) {
    if (with_traces) {
      traces.emplace(block, rays, 2, lanes);
    }
  }

  /// Sets a particle without its traces, and then those, from matrices in cm⁻³.
  void set_matrices(int ray, const Index3& cell, const Perturbation::Kinds& rho) {
    const int components = stored_size(flavors);
    const std::ptrdiff_t stride = matrices.layout().component_stride;
    for (int c = 0; c < components; ++c) {
      store_parts(inverse_scale * stored_component(flavors, rho[neutrino], c),
                  inverse_scale * stored_component(flavors, rho[antineutrino], c),
                  matrices.at(ray, cell) + c * stride, components * stride);
    }
  }
  void set_traces(int ray, const Index3& cell, const PerSpecies<double>& density_per_cm3) {
    store_parts(inverse_scale * dot(density_per_cm3[neutrino], {1, 1, 1}),
                inverse_scale * dot(density_per_cm3[antineutrino], {1, 1, 1}),
                traces->at(ray, cell), traces->layout().component_stride);
  }

  /// The diagonals of a particle that has traces, in units of the density scale.
  [[nodiscard]] PerSpecies<double> densities(int ray, const Index3& cell) const {
    const std::ptrdiff_t stride = matrices.layout().component_stride;
    PerSpecies<double> diagonals{};
    for (int kind = 0; kind < kind_count; ++kind) {
      double last = load_kind(kind, traces->at(ray, cell), traces->layout().component_stride);
      for (int a = 0; a < flavors - 1; ++a) {
        diagonals[kind][a] =
            load_kind(kind, matrices.at(ray, cell) + a * stride, stored_size(flavors) * stride);
        last -= diagonals[kind][a];
      }
      for (int a = 0; a < flavors; ++a) {
        diagonals[kind][a] += last / flavors;
      }
    }
    return diagonals;
  }

  int flavors;
  double inverse_scale;
  ParticleArray<Real> matrices;
  std::optional<ParticleArray<Real>> traces;
};

}  // namespace moa::pic
