#include "theory/subgrid/subgrid_models.hpp"

#include <fmt/format.h>

#include "theory/subgrid/angular_mixing.hpp"

namespace moa::theory {

std::string why_undefined(const SubgridModel& model, const Case& setup) {
  if (!model.takes_flavors(setup.flavors)) {
    return fmt::format("the {} model is defined for three flavors only", model.name);
  }
  if (model.mixing != nullptr && !has_one_lepton_distribution(setup)) {
    return fmt::format("the {} model needs the same lepton number in each heavy flavor",
                       model.name);
  }
  return "";
}

std::optional<double> deepest_crossing(const Case& setup) {
  std::optional<double> depth;
  for (int pair = 0; pair < pair_count(setup.flavors); ++pair) {
    if (const Crossing crossing = find_crossing(lepton_distribution(setup, pair));
        crossing.exists) {
      depth = std::max(depth.value_or(0), crossing.depth());
    }
  }
  return depth;
}

GasMoments final_moments(const SubgridModel& model, const Case& setup) {
  return model.mixing != nullptr ? AngularMixing(setup, model.mixing).final_moments()
                                 : mix_densities(initial_moments(setup), model.densities);
}

}  // namespace moa::theory
