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

GasMoments final_moments(const SubgridModel& model, const Case& setup) {
  return model.mixing != nullptr ? AngularMixing(setup, model.mixing).final_moments()
                                 : mix_densities(initial_moments(setup), model.densities);
}

}  // namespace moa::theory
