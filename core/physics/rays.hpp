#pragma once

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

/// Lays a case's species on its direction set, so that N and F equal the input to round-off.
/// Beams and the rows of a table get directions of their own. Directions that carry nothing, and
/// that no collision can fill, are left out.
RaySet make_rays(const Case& setup);

/// The case's species on the default direction set, whatever its `pic` keys say.
std::vector<Ray> reference_rays(Case setup);

/// Whether `pic.directions` matters: it does not where every species brings its own directions.
bool lays_out_directions(const Case& setup);

/// Whether some species does.
bool has_table_of_directions(const Case& setup);

}  // namespace moa
