#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/physics/directions.hpp"

namespace moa {

/// One direction of one energy group, with the initial density that it carries in every cell.
struct Ray {
  Direction direction;
  int number = 0;  // within its group; it keys the perturbation
  int group = 0;
  PerSpecies<double> density_per_cm3{};
  double isotropic_share = 0;  // of what its group emits or scatters
};

struct RaySet {
  std::vector<Ray> rays;  // in the order of their groups
  std::vector<std::string> warnings;
};

/// The case's direction set.
std::vector<Direction> set_of_directions(const Case& setup);

/// How the number of one species divides among directions.
struct SpeciesShares {
  std::vector<double> of_set;  // empty for beams and for a table of directions
  /// Those, or else one along a flux that the set cannot hold. Their weights are their shares.
  std::vector<Direction> own;
};

/// The shares that give the species' flux to round-off. None if the set is too small even with one
/// more direction.
std::optional<SpeciesShares> lay_out_species(const std::vector<Direction>& directions,
                                             AngularShape shape, const Species& species);

/// The flux factors for which a species needs rays, if they are not just its own.
using FluxesOfSpecies = std::function<std::vector<Vector3>(int group, int kind, int flavor)>;

/// Lays a case's species on its direction set, so that N and F equal the input to round-off.
/// Beams and the rows of a table get directions of their own. Directions that carry nothing, and
/// that no collision can fill, are left out.
RaySet make_rays(const Case& setup, const FluxesOfSpecies& fluxes_of = {});

/// The case's species on the default direction set, whatever its `pic` keys say.
std::vector<Ray> reference_rays(Case setup);

/// Whether `pic.directions` matters: it does not where every species brings its own directions.
bool lays_out_directions(const Case& setup);

/// Whether some species does.
bool has_table_of_directions(const Case& setup);

}  // namespace moa
