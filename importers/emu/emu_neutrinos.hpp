// The initial neutrinos of an Emu run, from either branch. Both functions throw InputError.
#pragma once

#include "importers/emu/emu_settings.hpp"

namespace moa::emu {

/// From the `development` branch's particle file: sets the flavors, and a group for each energy.
/// Returns the volume of each group in momentum space, in erg³, which its equilibrium needs.
std::vector<double> read_particles(const InputText& input, Settings& settings, Case& setup);

/// From the `release` branch's `simulation_type`: sets the one group, the directions and the
/// perturbation. The flavors and the domain must be set.
void set_up_simulation_type(Settings& settings, Case& setup);

/// Emu's wave sin(kz) as a mode of the grid. `key` is the setting that gave the wavelength.
void set_wave(double wavelength_cm, std::string_view key, Settings& settings, Case& setup);

/// Gives `species` these rows [v_x, v_y, v_z, density], and their sum as its density.
void set_table(Species& species, NumberRows rows);

inline constexpr std::string_view particle_file_key = "particle_data_filename";
inline constexpr Bounds amplitude_range{0, 0.3};
inline constexpr Bounds mass_range_eV{-1e6, 1e6};
inline constexpr Bounds turn_degrees{-360, 360};

}  // namespace moa::emu
