#include "theory/lepton_distribution.hpp"

#include <algorithm>
#include <map>

#include "core/constants.hpp"
#include "core/hamiltonian.hpp"
#include "core/rays.hpp"

namespace moa::theory {
namespace {

/// Adds `part` to the entry that `is_same` picks, or else to the list.
template <class Part, class IsSame>
void merge_part(std::vector<Part>& parts, const Part& part, IsSame is_same) {
  const auto found = std::ranges::find_if(parts, is_same);
  if (found == parts.end()) {
    parts.push_back(part);
    return;
  }
  found->weight_per_cm += part.weight_per_cm;
  if (std::abs(found->weight_per_cm) < 1e-13 * std::abs(part.weight_per_cm)) {
    parts.erase(found);
  }
}

}  // namespace

double coupling_cm2(const Case& setup) {
  return self_coupling_per_s(setup) / setup.density_scale_per_cm3() /
         constants::light_speed_cm_per_s;
}

void LeptonDistribution::add(double weight_per_cm, AngularShape shape, const Vector3& flux_factor) {
  if (weight_per_cm == 0) {
    return;
  }
  if (is_beam(flux_factor)) {
    merge_part(beams, Beam{weight_per_cm, flux_factor},
               [&](const Beam& beam) { return beam.velocity == flux_factor; });
    return;
  }
  if (norm(flux_factor) == 0) {
    shape = AngularShape::maximum_entropy;
  }
  merge_part(
      lobes, Lobe{weight_per_cm, shape, flux_factor, {shape, flux_factor}},
      [&](const Lobe& lobe) { return lobe.shape == shape && lobe.flux_factor == flux_factor; });
}

double LeptonDistribution::smooth_part(const Vector3& velocity) const {
  double sum = 0;
  for (const Lobe& lobe : lobes) {
    sum += lobe.weight_per_cm * lobe.profile(velocity);
  }
  return sum;
}

double LeptonDistribution::total_per_cm() const {
  double sum = 0;
  for (const Lobe& lobe : lobes) {
    sum += lobe.weight_per_cm;
  }
  for (const Beam& beam : beams) {
    sum += beam.weight_per_cm;
  }
  return sum;
}

Vector3 LeptonDistribution::flux_per_cm() const {
  Vector3 sum{};
  for (const Lobe& lobe : lobes) {
    sum = sum + lobe.weight_per_cm * lobe.flux_factor;
  }
  for (const Beam& beam : beams) {
    sum = sum + beam.weight_per_cm * beam.velocity;
  }
  return sum;
}

double LeptonDistribution::sharpness() const {
  double largest = 0;
  for (const Lobe& lobe : lobes) {
    largest = std::max(largest, norm(lobe.flux_factor));
  }
  return inverse_langevin(largest);
}

LeptonDistribution LeptonDistribution::with_narrow_lobes_as_beams() const {
  LeptonDistribution result{.beams = beams};
  for (const Lobe& lobe : lobes) {
    if (norm(lobe.flux_factor) > narrowest_flux_factor) {
      result.beams.push_back({lobe.weight_per_cm, lobe.flux_factor});
    } else {
      result.lobes.push_back(lobe);
    }
  }
  return result;
}

LeptonDistribution lepton_distribution(const Case& setup, int pair) {
  const double coupling = coupling_cm2(setup);
  LeptonDistribution distribution;
  // The heavy flavor goes first: it mostly cancels, and then leaves no round-off in the other.
  for (const int flavor : {pair_column(pair), pair_row(pair)}) {
    for (const EnergyGroup& group : setup.groups) {
      for (int kind = 0; kind < kind_count; ++kind) {
        const Species& species = group.species[kind][flavor];
        const double sign = (kind == neutrino) == (flavor == pair_row(pair)) ? 1 : -1;
        distribution.add(sign * coupling * species.density_per_cm3, group.angular_shape,
                         species.flux_factor);
      }
    }
  }
  return distribution;
}

LeptonDistribution discrete_lepton_distribution(const Case& setup, int pair) {
  std::map<Vector3, double> densities;
  for (const Ray& ray : make_rays(setup).rays) {
    const Vector3 net = ray.density_per_cm3[neutrino] - ray.density_per_cm3[antineutrino];
    densities[ray.direction.velocity] += net[pair_row(pair)] - net[pair_column(pair)];
  }
  const double coupling = coupling_cm2(setup);
  LeptonDistribution distribution;
  for (const auto& [velocity, density] : densities) {
    distribution.beams.push_back({coupling * density, velocity});
  }
  return distribution;
}

}  // namespace moa::theory
