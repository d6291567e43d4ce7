#include "studies/closures/score_conditions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/base/enum_names.hpp"
#include "methods/moment/moment_method.hpp"
#include "moment_solver/closures/closure_registry.hpp"

namespace moa {
namespace {

/// A spurious mode need not lead to matter: it goes on converting flavor after saturation, and the
/// more so the less the grid damps it.
std::string why_grid_matters(const Case& setup, const ScoredRun& run,
                             const theory::Mode& multi_angle) {
  constexpr double least_share_of_growth = 0.25;
  for (const FlagKind kind : {FlagKind::spurious_mode, FlagKind::unresolved}) {
    if (std::ranges::count(run.flags, kind, &Flag::kind) > 0) {
      return fmt::format("the run is flagged {}", name_of_enum(kind));
    }
  }
  if (!run.theory || !run.theory->short_wave || !run.theory->short_wave->unstable()) {
    return "";
  }
  const Grid finer = make_grid(setup, 2 * setup.moment.refine);
  const double growth_per_s =
      theory::LinearTheory(setup)
          .short_wave_peak(resolved_modes(finer, setup.moment.reconstruction))
          .growth_rate_per_s;
  return growth_per_s > least_share_of_growth * multi_angle.growth_rate_per_s
             ? fmt::format("cells half as wide resolve a spurious mode that grows at {:.3g} /s",
                           growth_per_s)
             : "";
}

std::string describe_shape_mismatch(const Case& setup) {
  std::vector<std::string> names;
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int a = 0; a < setup.flavors; ++a) {
      const auto has_other_shape = [&](const EnergyGroup& group) {
        const Species& species = group.species[kind][a];
        const bool is_linear = group.angular_shape == AngularShape::linear;
        return species.density_per_cm3 > 0 &&
               (species.shape || (is_linear && norm(species.flux_factor) > 0));
      };
      if (std::ranges::any_of(setup.groups, has_other_shape)) {
        names.push_back(flavor_name(setup.flavors, a) + (kind == neutrino ? "" : "bar"));
      }
    }
  }
  return names.empty() ? ""
                       : fmt::format("the shape of {} is not that of maximum entropy",
                                     fmt::join(names, " and "));
}

}  // namespace

ScoreConditions conditions_of(const Case& setup, const ScoredRun& run,
                              const theory::Mode& multi_angle) {
  return {.scheme = name_of_enum(setup.moment.scheme),
          .cells = make_grid(setup, setup.moment.refine).cells,
          .grid_dependence = run.reason.empty() ? why_grid_matters(setup, run, multi_angle) : "",
          .shape_mismatch = moment::closure_of(setup).assumes_maximum_entropy
                                ? describe_shape_mismatch(setup)
                                : ""};
}

}  // namespace moa
