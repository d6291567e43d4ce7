#include "importers/emu/emu_terms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/base/constants.hpp"
#include "importers/emu/emu_neutrinos.hpp"

namespace moa::emu {
namespace {

double factor_in(Settings& settings, const std::string& name) {
  return settings.number("attenuation_" + name, {0, 1e6}, 1);
}

double attenuation_of(Settings& settings, const std::string& term) {
  return attenuation_of_all_terms(settings) * factor_in(settings, term);
}

void import_self_interaction(Settings& settings, Case& setup) {
  if (const double factor = attenuation_of(settings, "self_interaction"); factor > 0) {
    setup.self_interaction_scale = factor;
  } else {
    setup.self_interaction = false;
  }
}

void import_vacuum(Settings& settings, Case& setup) {
  const double factor = attenuation_of(settings, "vacuum");
  const auto squared_mass = [&](const char* key) {
    return factor * std::pow(settings.number(key, mass_range_eV, 0), 2);
  };
  const auto radians = [&](const char* key, const Bounds& bounds) {
    return settings.number(key, bounds, 0) * std::numbers::pi / 180;
  };
  Vacuum vacuum{
      .delta_m21_squared_eV2 = squared_mass("mass2_eV") - squared_mass("mass1_eV"),
      .theta12_rad = std::remainder(radians("theta12_degrees", turn_degrees), std::numbers::pi)};
  if (setup.flavors == 3) {
    vacuum.delta_m31_squared_eV2 = squared_mass("mass3_eV") - squared_mass("mass1_eV");
    vacuum.theta13_rad = radians("theta13_degrees", {-90, 90});
    vacuum.theta23_rad = radians("theta23_degrees", {-90, 90});
    vacuum.delta_cp_rad = radians("deltaCP_degrees", turn_degrees);
  } else {
    for (const char* key : {"mass3_eV", "theta13_degrees", "theta23_degrees", "deltaCP_degrees"}) {
      settings.leave_out(key, "two flavors have no use for it");
    }
  }
  if (vacuum.delta_m21_squared_eV2 == 0 && vacuum.delta_m31_squared_eV2 == 0) {
    return;
  }
  setup.vacuum = vacuum;
  if (vacuum.theta13_rad != 0 || vacuum.theta23_rad != 0) {
    settings.note(
        "Moa mixes three flavors in the PDG convention. Emu 27a8242 rotates twice by theta13 in "
        "the "
        "1-3 plane, and never in the 2-3 plane, so the vacuum terms differ.");
  }
}

void import_matter(Settings& settings, Case& setup) {
  if (settings.differs_from("read_rho_T_Ye_from_table", "0")) {
    return;
  }
  const double density_g_per_cm3 =
      attenuation_of(settings, "matter") * settings.number("rho_g_ccm", {0, 1e18}, 0);
  const double electron_fraction =
      settings.number("Ye", {0, 1}, density_g_per_cm3 > 0 ? std::nullopt : std::optional(0.0));
  if (density_g_per_cm3 == 0) {
    return;
  }
  setup.matter = Matter{density_g_per_cm3, electron_fraction};
  settings.note(
      "Emu counts baryons by the proton's mass and Moa by the atomic mass unit, so Moa's matter "
      "term is 0.73% larger.");
}

void mark_moving_matter(Settings& settings) {
  for (const char* key : {"vupx", "vupy", "vupz"}) {
    if (settings.differs_from(key, "0")) {
      settings.leave_out_physics(key, "Moa's matter is at rest");
    }
  }
}

/// Emu's first collisions gave each energy a shell of the width delta_E, in place of the file's.
double phase_volume_erg3(Settings& settings, double in_file_erg3, double energy_MeV) {
  // The key for matter from a table came at the same time as the volumes in the file.
  if (in_file_erg3 > 0 || settings.has("read_rho_T_Ye_from_table")) {
    return in_file_erg3;
  }
  const double half_MeV = settings.number("delta_E", zero_or_more, 0) / 2;
  return 4 * std::numbers::pi / 3 * std::pow(erg_per_MeV, 3) *
         (std::pow(energy_MeV + half_MeV, 3) - std::pow(energy_MeV - half_MeV, 3));
}

/// Emu relaxes each particle to the Fermi–Dirac occupation of its volume in phase space. `name` is
/// Emu's for the species, such as "0bar".
void import_absorption(Settings& settings, const std::string& name, double energy_MeV,
                       double volume_in_file_erg3, Species& species) {
  const double factor = factor_in(settings, "absorption_opacity");
  const double opacity_per_cm =
      factor > 0 ? factor * settings.number("IMFP_abs" + name + "_cm", zero_or_more) : 0;
  if (opacity_per_cm == 0) {
    return;
  }
  species.absorption_per_cm = opacity_per_cm;
  if (constexpr std::string_view own = "set_equilibrium_distribution";
      settings.differs_from(own, "0")) {
    settings.leave_out_physics(own, "the case relaxes to its initial densities, made isotropic");
    return;
  }
  const double x = (energy_MeV - settings.number("munu" + name + "_MeV", any_number)) /
                   settings.number("T_MeV", above_zero);
  if (settings.whole_number("Do_Pauli_blocking", {0, 1}, 0) == 1) {
    species.absorption_per_cm *= 1 + std::exp(-x);
  }
  const double hc_erg_cm = 2 * std::numbers::pi * constants::hbar_c_MeV_cm * erg_per_MeV;
  species.equilibrium_density_per_cm3 =
      phase_volume_erg3(settings, volume_in_file_erg3, energy_MeV) / std::pow(hc_erg_cm, 3) /
      (1 + std::exp(x));
}

int opacity_method(Settings& settings) { return settings.whole_number("IMFP_method", {0, 2}, 0); }

}  // namespace

double attenuation_of_all_terms(Settings& settings) { return factor_in(settings, "hamiltonians"); }

void import_hamiltonian(Settings& settings, Case& setup) {
  import_self_interaction(settings, setup);
  import_vacuum(settings, setup);
  import_matter(settings, setup);
  if (setup.matter || setup.has_collisions()) {
    mark_moving_matter(settings);
  }
}

bool uses_opacity_table(Settings& settings) {
  if (opacity_method(settings) != 2 || (factor_in(settings, "absorption_opacity") == 0 &&
                                        factor_in(settings, "scattering_opacity") == 0)) {
    return false;
  }
  for (const char* key : {"IMFP_method", "nulib_table_name", "nuceos_table_name"}) {
    settings.leave_out_physics(key, "Moa reads no opacity tables, so the case has no collisions");
  }
  return true;
}

void import_collisions(Settings& settings, const std::vector<double>& phase_volumes_erg3,
                       Case& setup) {
  if (opacity_method(settings) != 1) {
    return;
  }
  bool scatters = false;
  for (int flavor = 0; flavor < setup.flavors; ++flavor) {
    for (int kind = 0; kind < kind_count; ++kind) {
      const std::string name = fmt::format("{}{}", flavor, kind == antineutrino ? "bar" : "");
      const double scattering_per_cm = factor_in(settings, "scattering_opacity") *
                                       settings.number("IMFP_scat" + name + "_cm", zero_or_more, 0);
      scatters = scatters || scattering_per_cm > 0;
      for (int index = 0; index < setup.group_count(); ++index) {
        EnergyGroup& group = setup.groups[index];
        Species& species = group.species[kind][flavor];
        species.scattering_per_cm = scattering_per_cm;
        import_absorption(settings, name, group.energy_MeV.value(), phase_volumes_erg3[index],
                          species);
      }
    }
  }
  if (setup.has_collisions()) {
    constexpr int fewest_directions = 24;
    setup.pic.directions = std::max(setup.pic.directions, fewest_directions);
    settings.note(
        "Moa emits and scatters into the set of pic.directions, which it adds to Emu's particles.");
  }
  if (scatters && !settings.has("attenuation_scattering_opacity") &&
      !settings.has("attenuation_absorption_opacity")) {
    settings.note("The case scatters with IMFP_scat, which Emu 27a8242 reads but does not apply.");
  }
}

}  // namespace moa::emu
