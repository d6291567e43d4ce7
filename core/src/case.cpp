#include "core/case.hpp"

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
    total += density_per_cm3(neutrino, flavor) + density_per_cm3(antineutrino, flavor);
  }
  return total > 0 ? std::ldexp(1.0, std::ilogb(total)) : 1.0;
}

std::string Case::group_key(int group) const {
  return groups.size() == 1 ? "neutrinos" : "neutrinos[" + std::to_string(group) + "]";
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
