#include "studies/snapshots/cell_models.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/errors.hpp"
#include "io/text/word_list.hpp"
#include "studies/snapshots/cell_case.hpp"
#include "studies/snapshots/cell_lobe.hpp"

namespace moa {
namespace {

/// exp(Z (v·axis − 1)), scaled to a mean of 1 over the sphere.
struct ScaledLobe {
  double z;
  Vector3 axis;
  double peak = z > 0 ? 2 * z / -std::expm1(-2 * z) : 1;

  double operator()(const Vector3& v) const { return peak * std::exp(z * (dot(v, axis) - 1)); }

  /// The direction that has the same share of this lobe before it as `even` has of the sphere.
  [[nodiscard]] Vector3 crowded(const Vector3& even, const Axes& frame) const {
    const double depth = z > 0 ? -std::log1p(-z * (1 - even[2]) / peak) / z : 1 - even[2];
    const double widening = std::sqrt(depth * (2 - depth) / (1 - even[2] * even[2]));
    return frame.vector({widening * even[0], widening * even[1], 1 - depth});
  }
};

/// G and ν_e − ν_x on a few hundred directions, in units of N_ee. Each species brings a spiral of
/// directions that crowd toward its flux, so a narrow lobe costs no more than a wide one. A
/// direction's weight is one over the density of all spirals together.
struct CellSky {
  std::vector<theory::Patch> patches;
  std::vector<double> excess;

  explicit CellSky(const SnapshotCell& cell) {
    static const std::vector<Direction> spiral = make_directions(DirectionSet::fibonacci, 233);
    // The spirals are wider than the lobes, since a crossing may lie in their tails.
    constexpr double widening = 2;
    const std::array species{cell.electron, cell.antielectron, cell.heavy};
    std::array<ScaledLobe, 3> spreads{};
    std::array<double, 3> peaks{};
    for (std::size_t s = 0; s < species.size(); ++s) {
      const CellLobe lobe(species[s]);
      spreads[s] = {lobe.z / widening, direction_of(lobe.direction)};
      peaks[s] = species[s].density_per_cm3 / cell.electron.density_per_cm3 *
                 ScaledLobe{lobe.z, {}}.peak / std::pow(spreads[s].peak, widening);
    }
    patches.reserve(spreads.size() * spiral.size());
    excess.reserve(spreads.size() * spiral.size());
    for (const ScaledLobe& spread : spreads) {
      const Axes frame(spread.axis);
      for (const auto& [even, share] : spiral) {
        const Vector3 v = spread.crowded(even, frame);
        const Vector3 wide{spreads[0](v), spreads[1](v), spreads[2](v)};
        const double weight = share / (wide[0] + wide[1] + wide[2]);
        const auto density = [&](int s) { return peaks[s] * wide[s] * wide[s]; };
        const double g = density(0) - density(1);
        patches.push_back({g, weight * g});
        excess.push_back(weight * (density(0) - density(2)));
      }
    }
  }

  [[nodiscard]] double survival(theory::MixingRule rule, int flavors) const {
    const theory::MixingCurve curve = rule(patches);
    double mixed = 0;
    for (std::size_t i = 0; i < patches.size(); ++i) {
      mixed += curve(patches[i].g) * excess[i];
    }
    return 1 - (1 - 1.0 / flavors) * mixed;
  }
};

}  // namespace

SubgridModels models_to_map(const std::string& names, int flavors) {
  SubgridModels models;
  for (const std::string& name : words_in(names)) {
    const auto* const model =
        std::ranges::find(theory::subgrid_models, name, &theory::SubgridModel::name);
    if (model == theory::subgrid_models.end()) {
      std::array<std::string, theory::subgrid_models.size()> known;
      std::ranges::transform(theory::subgrid_models, known.begin(), &theory::SubgridModel::name);
      throw InputError(
          "the command line", "--model", quoted_excerpt(names),
          fmt::format("it must be some of {}, with commas between", fmt::join(known, ", ")));
    }
    if (!model->takes_flavors(flavors)) {
      throw InputError("the command line", "--model", quoted_excerpt(name),
                       "that model is defined for three flavors only: add --flavors 3");
    }
    if (model->mixing != theory::box_curve) {
      models.push_back(model);
    }
  }
  return models;
}

void model_survivals(const SnapshotCell& cell, const CellCrossing& crossing, int flavors,
                     const SubgridModels& models, std::span<float> survivals) {
  std::optional<CellSky> sky;
  for (std::size_t i = 0; i < models.size(); ++i) {
    double survival = crossing.box_survival;  // without a crossing, all models agree
    if (crossing.exists && models[i]->mixing != nullptr) {
      survival = (sky ? *sky : sky.emplace(cell)).survival(models[i]->mixing, flavors);
    } else if (crossing.exists) {
      const GasMoments mixed =
          theory::mix_densities(initial_moments(case_of_cell(cell, flavors)), models[i]->densities);
      survival = mixed[neutrino][0].density_per_cm3 / cell.electron.density_per_cm3;
    }
    survivals[i] = static_cast<float>(survival);
  }
}

}  // namespace moa
