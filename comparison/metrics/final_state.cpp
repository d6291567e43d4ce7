#include "comparison/metrics/final_state.hpp"

#include "core/base/statistics.hpp"

namespace moa {
namespace {

/// A column's values from a time on.
std::vector<double> values_from(const Series& series, const std::string& column, double from_s) {
  if (series.rows() == 0) {
    return {};
  }
  const std::vector<double> times_s = series.column("t_s");
  const std::vector<double> all = series.column(column);
  return {all.begin() + (std::ranges::lower_bound(times_s, from_s) - times_s.begin()), all.end()};
}

/// Below this share of all neutrinos, a species holds only round-off, and has no flux factor.
constexpr double share_of_empty_species = 1e-12;

}  // namespace

void add_final_state(int flavors, const Series& means, const Series& fluxes, Measurement& metrics) {
  if (!metrics.late_from_s) {
    metrics.why_no_final_state = metrics.null_reasons[Metric::asymptotic_survival];
    return;
  }
  const double from_s = *metrics.late_from_s;
  GasState& state = metrics.final_state.emplace();
  double total_per_cm3 = 0;
  for (int flavor = 0; flavor < flavors; ++flavor) {
    for (int kind = 0; kind < kind_count; ++kind) {
      const std::vector<double> densities =
          values_from(means, element_name("N", flavors, kind, flavor, flavor), from_s);
      state[species_name(flavors, kind, flavor)] = {.density_per_cm3 = mean(densities),
                                                    .density_scatter_per_cm3 = scatter(densities)};
      total_per_cm3 += mean(densities);
    }
  }
  for (auto& [name, species] : state) {
    if (species.density_per_cm3 > -share_of_empty_species * total_per_cm3) {
      species.density_per_cm3 = std::max(species.density_per_cm3, 0.0);
    }
  }
  if (values_from(fluxes, "t_s", from_s) != values_from(means, "t_s", from_s)) {
    return;
  }
  for (int flavor = 0; flavor < flavors; ++flavor) {
    for (int kind = 0; kind < kind_count; ++kind) {
      SpeciesState& species = state[species_name(flavors, kind, flavor)];
      const bool is_empty = species.density_per_cm3 <= share_of_empty_species * total_per_cm3;
      Vector3& flux_factor = species.flux_factor.emplace();
      Vector3& flux_scatter = species.flux_scatter_per_cm3.emplace();
      for (int axis = 0; axis < 3; ++axis) {
        const std::vector<double> values =
            values_from(fluxes, flux_column(flavors, kind, flavor, axis), from_s);
        flux_factor[axis] = is_empty ? 0 : mean(values) / species.density_per_cm3;
        flux_scatter[axis] = scatter(values);
      }
    }
  }
}

GasState mean_state(const std::vector<GasState>& seeds) {
  const double share = 1 / static_cast<double>(seeds.size());
  GasState state = seeds.front();
  for (auto& [name, species] : state) {
    SpeciesMoments sum;
    SpeciesMoments scatters;
    bool has_fluxes = true;
    for (const GasState& seed : seeds) {
      const SpeciesState& one = *seed.find(name);
      has_fluxes = has_fluxes && one.flux_factor;
      sum.add(share * one.density_per_cm3, one.flux_factor.value_or(Vector3{}));
      scatters.density_per_cm3 += share * one.density_scatter_per_cm3.value_or(0);
      scatters.flux_per_cm3 =
          scatters.flux_per_cm3 + share * one.flux_scatter_per_cm3.value_or(Vector3{});
    }
    const bool is_run = species.density_scatter_per_cm3.has_value();
    species = {sum.density_per_cm3, has_fluxes ? std::optional(sum.flux_factor()) : std::nullopt,
               is_run ? std::optional(scatters.density_per_cm3) : std::nullopt,
               is_run && has_fluxes ? std::optional(scatters.flux_per_cm3) : std::nullopt};
  }
  return state;
}

}  // namespace moa
