#include "core/case/case.hpp"

#include <algorithm>
#include <cmath>

namespace moa {

void MomentOptions::use_scheme(Scheme preset) {
  const bool paper = preset == Scheme::paper;
  scheme = preset;
  closure = paper ? "per_component" : "flavor_traced";
  flux_limit = paper ? FluxLimit::components : FluxLimit::trace;
  reconstruction = paper ? Reconstruction::minmod : Reconstruction::mc;
  if (preset == Scheme::high_order) {
    reconstruction = Reconstruction::linear7;
  }
  wave_speeds = WaveSpeeds::light;
  splitting = paper ? Splitting::lie : Splitting::strang;
}

void PicOptions::use_scheme(PicScheme preset) {
  const bool paper = preset == PicScheme::paper;
  scheme = preset;
  courant = paper ? PicOptions().courant : 1;
  flavor_step_rad = paper ? PicOptions().flavor_step_rad : 1;
}

void Case::use_automatic_defaults() {
  domain.automatic_carrier = true;
  perturbation.automatic_amplitude = true;
  moment.use_scheme(Scheme::high_order);
  pic.use_scheme(PicScheme::high_order);
  pic.automatic_directions = true;
  pic.automatic_precision = true;
  pic.direction_set = DirectionSet::focused;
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

bool Domain::has_vacuum_face() const {
  return std::ranges::any_of(
      boundaries, [](const AxisFaces& faces) { return std::ranges::count(faces, Face::vacuum); });
}

bool Case::varies(Varied first, Varied last) const {
  const auto is_meant = [&](const ProfileColumn& column) {
    return column.varies && column.quantity >= first && column.quantity <= last;
  };
  return profile && (profile->lacks_values() || std::ranges::any_of(profile->columns, is_meant));
}

bool Case::collisions_vary() const {
  // An equilibrium that is left out is the initial density.
  return has_collisions() && (varies(Varied::absorption, Varied::equilibrium) ||
                              varies(Varied::density, Varied::density));
}

bool Case::heavy_flavors_are_equal() const {
  const auto are_equal = [](const auto& kind) {
    const Species& mu = kind[1];
    const Species& tau = kind[2];
    return mu.density_per_cm3 == tau.density_per_cm3 && mu.flux_factor == tau.flux_factor &&
           mu.shape == tau.shape;
  };
  return flavors == 2 || std::ranges::all_of(groups, [&](const EnergyGroup& group) {
           return std::ranges::all_of(group.species, are_equal);
         });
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
