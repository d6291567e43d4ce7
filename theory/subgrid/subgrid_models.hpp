// The formulas for the gas that fast modes leave behind, which global simulations use in place of
// the instability.
#pragma once

#include <string>

#include "theory/subgrid/density_mixing.hpp"
#include "theory/subgrid/mixing_curve.hpp"

namespace moa::theory {

/// It has one of the two rules.
struct SubgridModel {
  const char* name;
  const char* label;
  MixingRule mixing = nullptr;
  DensityRule densities = nullptr;

  [[nodiscard]] bool takes_flavors(int flavors) const { return mixing != nullptr || flavors == 3; }
};

inline constexpr std::array<SubgridModel, 5> subgrid_models{{
    {.name = "box", .label = "Box model", .mixing = box_curve},
    {.name = "smooth", .label = "Smooth model", .mixing = smooth_curve},
    {.name = "overshoot", .label = "Overshoot model", .mixing = overshoot_curve},
    {.name = "maximal", .label = "Maximal mixing", .densities = maximal_electron_flavor},
    {.name = "equilibrium", .label = "Equilibrium model", .densities = equilibrium_electron_flavor},
}};

/// Empty if the model is defined for the case.
std::string why_undefined(const SubgridModel& model, const Case& setup);

/// For a case with a crossing, for which the model is defined.
GasMoments final_moments(const SubgridModel& model, const Case& setup);

}  // namespace moa::theory
