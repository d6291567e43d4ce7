#pragma once

#include <string>
#include <vector>

#include "core/directions.hpp"

namespace moa {

/// One direction of one energy group, with the initial density that it carries in every cell.
struct Ray {
  Direction direction;
  int number = 0;  // within its group; it keys the perturbation
  int group = 0;
  PerSpecies<double> density_per_cm3{};
};

struct RaySet {
  std::vector<Ray> rays;  // in the order of their groups
  std::vector<std::string> warnings;
};

/// Lays a case's species on its direction set, so that N and F equal the input to round-off.
/// A beam gets a direction of its own, and directions that carry nothing are left out.
RaySet make_rays(const Case& setup);

}  // namespace moa
