// What a case implies without spelling it out. All throw InputError.
#pragma once

#include "core/case/case.hpp"
#include "io/profiles/typed_profile.hpp"

namespace moa {

/// Checks each free shape, and gives its species the shape's flux factor.
void resolve_shapes(Case& setup);

/// Gives the case a profile, and in the place of each key that it replaces, the mean.
void resolve_profile(const TypedProfile& typed, Case& setup);

/// Whether a profile has a column for this dotted key.
bool replaces_key(const TypedProfile& typed, std::string_view key);

/// What a group was made from.
struct GroupOrigin {
  int block = 0;
  PerSpecies<double> density_share{{{1, 1, 1}, {1, 1, 1}}};
  double opacity_factor = 1;
};

/// Replaces each block that has `energy_groups` by the groups that it stands for.
std::vector<GroupOrigin> expand_spectra(Case& setup);

/// Gives each of those groups its part of the profile's columns.
void expand_profile(const std::vector<GroupOrigin>& origins, Case& setup);

}  // namespace moa
