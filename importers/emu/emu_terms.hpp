// From Emu's inputs to the terms of the equations. All functions throw InputError.
#pragma once

#include "importers/emu/emu_settings.hpp"

namespace moa::emu {

/// The self-interaction, the vacuum term and matter, each with its attenuation. The flavors must be
/// set.
void import_hamiltonian(Settings& settings, Case& setup);

/// The opacities of the `development` branch. `phase_volumes_erg3` has the volume of each group in
/// momentum space, or 0 where the particle file does not tell.
void import_collisions(Settings& settings, const std::vector<double>& phase_volumes_erg3,
                       Case& setup);

/// Whether Emu takes opacities from a table, which this marks as left out.
bool uses_opacity_table(Settings& settings);

/// Emu's factor on the whole Hamiltonian.
double attenuation_of_all_terms(Settings& settings);

}  // namespace moa::emu
