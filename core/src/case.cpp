#include "core/case.hpp"

#include <algorithm>
#include <cmath>

namespace moa {

void MomentOptions::use_scheme(Scheme preset) {
  const bool paper = preset == Scheme::paper;
  scheme = preset;
  closure = paper ? "per_component" : "flavor_traced";
  flux_limit = paper ? FluxLimit::components : FluxLimit::trace;
  reconstruction = paper ? Reconstruction::minmod : Reconstruction::mc;
  wave_speeds = WaveSpeeds::light;
  splitting = paper ? Splitting::lie : Splitting::strang;
}

double Species::fullest_per_cm3() const {
  return std::max(density_per_cm3, absorption_per_cm > 0 ? equilibrium_per_cm3() : 0.0);
}

bool Case::has_collisions() const {
  for (const EnergyGroup& group : groups) {
    for (const auto& kind : group.species) {
      for (const Species& species : kind) {
        if (species.absorption_per_cm > 0 || species.scattering_per_cm > 0) {
          return true;
        }
      }
    }
  }
  return false;
}

double Case::density_per_cm3(int kind, int flavor) const {
  double sum = 0;
  for (const EnergyGroup& group : groups) {
    sum += group.species[kind][flavor].density_per_cm3;
  }
  return sum;
}

double Case::density_scale_per_cm3() const {
  double total = 0;
  for (int flavor = 0; flavor < flavors; ++flavor) {
    for (const EnergyGroup& group : groups) {
      total += group.species[neutrino][flavor].fullest_per_cm3() +
               group.species[antineutrino][flavor].fullest_per_cm3();
    }
  }
  return total > 0 ? std::ldexp(1.0, std::ilogb(total)) : 1.0;
}

std::string Case::group_key(int group) const {
  return groups.size() == 1 ? "neutrinos" : "neutrinos[" + std::to_string(group) + "]";
}

std::string Case::species_key(int group, int kind, int flavor) const {
  return group_key(group) + "." + species_name(flavors, kind, flavor);
}

std::string flavor_name(int flavors, int flavor) {
  if (flavor == 0) {
    return "e";
  }
  if (flavors == 2) {
    return "x";
  }
  return flavor == 1 ? "mu" : "tau";
}

std::string species_name(int flavors, int kind, int flavor) {
  return flavor_name(flavors, flavor) + (kind == antineutrino ? "bar" : "");
}

}  // namespace moa
