#include "theory/validity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/base/constants.hpp"
#include "core/physics/hamiltonian.hpp"
#include "theory/legendre_series.hpp"
#include "theory/populations.hpp"

namespace moa::theory {
namespace {

/// Of the coherence that mixing may give, and of G's change within one e-fold.
constexpr double largest_seed = 0.05;
constexpr double largest_drift = 0.02;

/// Beams that collisions replace by an isotropic gas change nothing that the coupling sees, if they
/// have its moments up to the pressure. Six beams on the axes do.
LeptonDistribution up_to_pressure(LeptonDistribution change) {
  change.smooth_large_table();
  if (!change.beams.empty()) {
    change.table = SmoothedTable(std::exchange(change.beams, {}), 2);
  }
  return change;
}

/// How fast collisions change the populations, relative to their size, in 1/s. Both are sums over
/// groups and kinds of ∫|n_a − n_b|, so that the scales of slow modes count too.
double drift_per_s(const Case& setup, int pair) {
  constexpr int directions = 200;
  const std::vector<Direction> sphere = make_directions(DirectionSet::fibonacci, directions);
  const auto size_of = [&](LeptonDistribution g) {
    g.smooth_large_table();
    const LeptonDistribution resolved = g.with_narrow_lobes_as_beams();
    double size = LeptonDistribution{.beams = resolved.beams}.bound_per_cm();
    for (const auto& [velocity, weight] : sphere) {
      size += weight * std::abs(resolved.smooth_part(velocity));
    }
    return size;
  };
  struct Drifting {
    LeptonDistribution g;
    LeptonDistribution change;  // per cm of flight
  };
  Drifting net;
  double size_of_parts = 0;
  double change_of_parts = 0;
  for (const EnergyGroup& group : setup.groups) {
    for (int kind = 0; kind < kind_count; ++kind) {
      Drifting own;
      for (const int flavor : {pair_column(pair), pair_row(pair)}) {
        const Species& s = group.species[kind][flavor];
        const double sign = (kind == neutrino) == (flavor == pair_row(pair)) ? 1 : -1;
        const double lost = (s.absorption_per_cm + s.scattering_per_cm) * s.density_per_cm3;
        const double gained =
            lost + s.absorption_per_cm * (s.equilibrium_per_cm3() - s.density_per_cm3);
        for (Drifting* sum : {&own, &net}) {
          sum->g.add(sign * s.density_per_cm3, group.angular_shape, s);
          sum->change.add(-sign * lost, group.angular_shape, s);
          sum->change.add(sign * gained, group.angular_shape, {});
        }
      }
      size_of_parts += size_of(own.g);
      change_of_parts += size_of(up_to_pressure(own.change));
    }
  }
  // A G that nearly cancels changes by a larger share than its parts do. The floors keep a
  // size that vanishes from making either share infinite.
  const double of_parts =
      change_of_parts / std::max(size_of_parts, 1e-6 * setup.density_scale_per_cm3());
  const double of_net =
      size_of(up_to_pressure(net.change)) / std::max({size_of(net.g), 0.01 * size_of_parts, 1.0});
  return constants::light_speed_cm_per_s * std::max(of_parts, of_net);
}

}  // namespace

double vacuum_seed(const Case& setup, int pair, double growth_rate_per_s) {
  const PackedMatrix matter = matter_hamiltonian(setup);
  const std::vector<PackedMatrix> vacuum = vacuum_terms(setup);
  const int a = pair_row(pair);
  const int b = pair_column(pair);
  double sum = 0;
  double density = 0;
  for (int group = 0; group < setup.group_count(); ++group) {
    const PackedMatrix& h = vacuum[group];
    const double mixing =
        std::hypot(h[real_index(setup.flavors, pair)], h[imag_index(setup.flavors, pair)]);
    if (mixing == 0) {
      continue;
    }
    for (int kind = 0; kind < kind_count; ++kind) {
      const auto& species = setup.groups[group].species[kind];
      const double splitting = matter[a] - matter[b] + (kind == neutrino ? 1 : -1) * (h[a] - h[b]);
      const double weight = species[a].density_per_cm3 + species[b].density_per_cm3;
      const double damping = constants::light_speed_cm_per_s *
                             (species[a].absorption_per_cm + species[b].absorption_per_cm) / 2;
      sum += weight * mixing / std::hypot(splitting, growth_rate_per_s + damping, 2 * mixing);
      density += weight;
    }
  }
  return density > 0 ? sum / density : 0;
}

std::vector<std::string> why_not_stationary(const Case& setup, double growth_rate_per_s) {
  double seed = 0;
  double drift = 0;
  for (int pair = 0; pair < pair_count(setup.flavors); ++pair) {
    seed = std::max(seed, vacuum_seed(setup, pair, growth_rate_per_s));
    drift = std::max(drift, setup.has_collisions() ? drift_per_s(setup, pair) : 0);
  }
  std::vector<std::string> reasons;
  if (seed > largest_seed) {
    reasons.push_back(fmt::format(
        "the mixing angles are large: the vacuum term alone makes a coherence of {:.2g} of the "
        "diagonal",
        seed));
  }
  if (drift > largest_drift * growth_rate_per_s) {
    reasons.push_back(fmt::format(
        "the initial state is not in collisional equilibrium, and changes at a rate of {:.2g} /s",
        drift));
  }
  return reasons;
}

std::vector<std::string> theory_notes(const Case& setup) {
  std::vector<std::string> notes;
  if (coupling_cm2(setup) == 0) {
    notes.emplace_back("The case has no self-interaction, so it has no instability.");
  }
  if (heavy_flavors_are_rotated(setup)) {
    notes.emplace_back(
        "In linear theory, mu and tau stand for the two mixtures of them that the vacuum term does "
        "not mix with each other.");
  }
  bool narrow = false;
  bool blurred = false;
  int table_degree = 0;
  for (int pair = 0; pair < pair_count(setup.flavors); ++pair) {
    const LeptonDistribution g = lepton_distribution(setup, pair);
    table_degree = std::max(table_degree, g.table ? g.table->degree() : 0);
    for (const Lobe& lobe : g.lobes) {
      narrow = narrow || lobe.is_narrow();
      blurred = blurred || (lobe.free_shape && !lobe.is_narrow() && legendre_series(lobe).blurred);
    }
  }
  if (narrow) {
    notes.push_back(
        fmt::format("Multi-angle theory takes a species with a flux factor above {} for a beam.",
                    narrowest_flux_factor));
  }
  if (table_degree > 0) {
    notes.push_back(
        fmt::format("Multi-angle theory takes the table of directions for a smooth shape, with its "
                    "spherical harmonics up to degree {}.",
                    table_degree));
  }
  if (blurred) {
    notes.emplace_back(
        "A shape has edges or peaks under about 1° wide, which multi-angle theory smooths.");
  }
  return notes;
}

std::string why_no_moment_theory(const Case& setup) {
  return setup.moment.flux_limit == FluxLimit::components
             ? "the flux limit on components is nonlinear even for the smallest coherence"
             : "";
}

}  // namespace moa::theory
