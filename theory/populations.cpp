#include "theory/populations.hpp"

#include <algorithm>
#include <complex>
#include <map>

#include "core/base/constants.hpp"
#include "core/base/packing.hpp"
#include "core/physics/hamiltonian.hpp"
#include "core/physics/rays.hpp"

namespace moa::theory {
namespace {

constexpr int mu_tau = 2;

bool are_alike(const Species& a, const Species& b, AngularShape shape) {
  LeptonDistribution difference;
  difference.add(a.density_per_cm3, shape, a);
  difference.add(-b.density_per_cm3, shape, b);
  return difference.bound_per_cm() == 0 && a.absorption_per_cm == b.absorption_per_cm &&
         a.scattering_per_cm == b.scattering_per_cm &&
         a.equilibrium_per_cm3() == b.equilibrium_per_cm3();
}

/// In the basis of e and the eigenvectors of the block of μ and τ. The one nearer to μ comes first.
PackedMatrix with_heavy_block_diagonal(const PackedMatrix& h) {
  const std::complex<double> mixing = coherence_of(3, h, mu_tau);
  const double angle = std::atan(2 * std::abs(mixing) / (h[1] - h[2])) / 2;
  const std::complex<double> sine = std::sin(angle) * mixing / std::abs(mixing);
  const std::array turned{
      std::cos(angle) * coherence_of(3, h, 0) + std::conj(sine) * coherence_of(3, h, 1),
      std::cos(angle) * coherence_of(3, h, 1) - sine * coherence_of(3, h, 0)};
  const double push = std::tan(angle) * std::abs(mixing);
  PackedMatrix result{h[0], h[1] + push, h[2] - push};
  for (int pair = 0; pair < mu_tau; ++pair) {
    set_coherence(result, 3, pair, turned[pair]);
  }
  return result;
}

/// The populations, still empty, and the one of each group and kind.
struct Membership {
  std::vector<Population> all;
  std::vector<std::array<std::size_t, kind_count>> index;

  Membership(const Case& setup, int pair) : index(setup.groups.size()) {
    const auto terms_of = slow_terms(setup, pair);
    for (int group = 0; group < setup.group_count(); ++group) {
      for (int kind = 0; kind < kind_count; ++kind) {
        const SlowTerms& terms = terms_of[group][kind];
        index[group][kind] = std::ranges::find(all, terms, &Population::terms) - all.begin();
        if (index[group][kind] == all.size()) {
          all.push_back({terms});
        }
      }
    }
  }
};

}  // namespace

bool heavy_flavors_are_rotated(const Case& setup) {
  return setup.flavors == 3 &&
         std::abs(coherence_of(3, vacuum_hamiltonian(setup, 0), mu_tau)) > 0 &&
         std::ranges::all_of(setup.groups, [](const EnergyGroup& group) {
           return std::ranges::all_of(group.species, [&](const auto& kind) {
             return are_alike(kind[1], kind[2], group.angular_shape);
           });
         });
}

std::vector<PackedMatrix> vacuum_terms(const Case& setup) {
  const bool rotated = heavy_flavors_are_rotated(setup);
  std::vector<PackedMatrix> terms(setup.groups.size());
  for (int group = 0; group < setup.group_count(); ++group) {
    const PackedMatrix h = vacuum_hamiltonian(setup, group);
    terms[group] = rotated ? with_heavy_block_diagonal(h) : h;
  }
  return terms;
}

std::vector<std::array<SlowTerms, kind_count>> slow_terms(const Case& setup, int pair) {
  const std::vector<PackedMatrix> vacuum = vacuum_terms(setup);
  std::vector<std::array<SlowTerms, kind_count>> terms(setup.groups.size());
  for (int group = 0; group < setup.group_count(); ++group) {
    const double splitting = vacuum[group][pair_row(pair)] - vacuum[group][pair_column(pair)];
    for (int kind = 0; kind < kind_count; ++kind) {
      const Species& a = setup.groups[group].species[kind][pair_row(pair)];
      const Species& b = setup.groups[group].species[kind][pair_column(pair)];
      terms[group][kind] = {
          (kind == neutrino ? splitting : -splitting) / constants::light_speed_cm_per_s,
          (a.absorption_per_cm + b.absorption_per_cm) / 2,
          (a.scattering_per_cm + b.scattering_per_cm) / 2};
    }
  }
  return terms;
}

std::vector<Population> populations(const Case& setup, int pair) {
  const double coupling = coupling_cm2(setup);
  Membership members(setup, pair);
  // The heavy flavor goes first, as in `lepton_distribution`.
  for (const int flavor : {pair_column(pair), pair_row(pair)}) {
    for (int group = 0; group < setup.group_count(); ++group) {
      for (int kind = 0; kind < kind_count; ++kind) {
        const Species& species = setup.groups[group].species[kind][flavor];
        const double sign = (kind == neutrino) == (flavor == pair_row(pair)) ? 1 : -1;
        members.all[members.index[group][kind]].g.add(sign * coupling * species.density_per_cm3,
                                                      setup.groups[group].angular_shape, species);
      }
    }
  }
  for (Population& population : members.all) {
    population.g.smooth_large_table();
  }
  return members.all;
}

std::vector<Population> discrete_populations(const Case& setup, int pair) {
  Membership members(setup, pair);
  std::map<std::pair<std::size_t, Vector3>, double> densities;
  for (const Ray& ray : make_rays(setup).rays) {
    for (int kind = 0; kind < kind_count; ++kind) {
      const auto& density = ray.density_per_cm3[kind];
      densities[{members.index[ray.group][kind], ray.direction.velocity}] +=
          (kind == neutrino ? 1 : -1) * (density[pair_row(pair)] - density[pair_column(pair)]);
    }
  }
  const double coupling = coupling_cm2(setup);
  for (const auto& [place, density] : densities) {
    members.all[place.first].g.beams.push_back({coupling * density, place.second});
  }
  return members.all;
}

Scales scales_of(const std::vector<Population>& populations, double strength_per_cm) {
  double bound = 0;
  double mean_square = 0;
  SlowTerms largest;
  for (const auto& [terms, g] : populations) {
    const double weight = g.bound_per_cm();
    if (weight == 0) {
      continue;
    }
    const double shift = std::abs(terms.shift_per_cm);
    largest = {std::max(largest.shift_per_cm, shift),
               std::max(largest.absorption_per_cm, terms.absorption_per_cm),
               std::max(largest.scattering_per_cm, terms.scattering_per_cm)};
    bound += weight;
    mean_square +=
        weight * std::min(weight, shift + terms.absorption_per_cm + terms.scattering_per_cm);
  }
  if (mean_square == 0) {
    return {false, strength_per_cm, strength_per_cm, growth_floor * strength_per_cm};
  }
  // Where the populations cancel in G, modes have the geometric mean of a slow term and the
  // coupling. Where they do not, growth can be as slow as the slow term itself.
  const double typical = strength_per_cm + std::sqrt(mean_square) + largest.shift_per_cm;
  double floor = growth_floor * std::min(typical, bound);
  constexpr double share_of_slow_term = 1e-3;
  constexpr double round_off = 1e-9;
  for (const double size :
       {largest.shift_per_cm, largest.absorption_per_cm, largest.scattering_per_cm}) {
    floor = size > 0 ? std::min(floor, share_of_slow_term * size) : floor;
  }
  return {true, typical, bound, std::max(floor, round_off * (bound + largest.shift_per_cm))};
}

}  // namespace moa::theory
