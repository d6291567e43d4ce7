#include "theory/box_model.hpp"

#include <algorithm>

#include "theory/crossing.hpp"

namespace moa::theory {
namespace {

/// (ν_e − ν_x)/N_ee(0), with ν_x the mean of the heavy flavors.
LeptonDistribution electron_excess(const Case& setup) {
  const double electrons = setup.density_per_cm3(neutrino, 0);
  LeptonDistribution excess;
  for (const EnergyGroup& group : setup.groups) {
    for (int flavor = 0; flavor < setup.flavors; ++flavor) {
      const Species& species = group.species[neutrino][flavor];
      excess.add(
          species.density_per_cm3 / electrons * (flavor == 0 ? 1 : -1.0 / (setup.flavors - 1)),
          group.angular_shape, species);
    }
  }
  excess.smooth_large_table();
  return excess.with_narrow_lobes_as_beams();
}

/// The integral of `excess` over the directions in which G has the opposite sign of ∫G.
double integrate_small_side(const LeptonDistribution& excess, const LeptonDistribution& g) {
  // The integrand jumps at the crossing, so the sum converges slowly.
  constexpr int fewest_directions = 20000;
  const bool small_side_is_positive = g.total_per_cm() < 0;
  const auto on_small_side = [&](double value) { return (value > 0) == small_side_is_positive; };
  const double sharpness = std::max(g.sharpness(), excess.sharpness());
  double sum = 0;
  for (const auto& [v, weight] : resolving_directions(sharpness, fewest_directions)) {
    sum += on_small_side(g.smooth_part(v)) ? weight * excess.smooth_part(v) : 0;
  }
  for (const Beam& beam : excess.beams) {
    // Where G has a beam too, that outweighs its smooth part.
    const double g_beam = g.beam_weight_per_cm(beam.velocity);
    sum +=
        on_small_side(g_beam != 0 ? g_beam : g.smooth_part(beam.velocity)) ? beam.weight_per_cm : 0;
  }
  return sum;
}

}  // namespace

std::optional<double> box_survival(const Case& setup) {
  constexpr int mu_tau_pair = 2;
  if (setup.density_per_cm3(neutrino, 0) == 0 ||
      (setup.flavors == 3 &&
       find_crossing(lepton_distribution(setup, mu_tau_pair)).strength_per_cm() > 0)) {
    return std::nullopt;
  }
  const LeptonDistribution g = lepton_distribution(setup, 0);
  const Crossing crossing = find_crossing(g);
  if (!crossing.exists) {
    return 1;
  }
  const LeptonDistribution excess = electron_excess(setup);
  return box_survival(setup.flavors, crossing.depth(),
                      integrate_small_side(excess, g.with_narrow_lobes_as_beams()),
                      excess.total_per_cm());
}

}  // namespace moa::theory
