#include "comparison/metrics/transport_metrics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "core/base/statistics.hpp"
#include "core/physics/rays.hpp"
#include "simulation/sampling/face_columns.hpp"
#include "simulation/sampling/late_profiles.hpp"
#include "simulation/sampling/layers.hpp"

namespace moa {
namespace {

ByName<FaceFluxes> late_face_fluxes(const Case& setup, const Series& series, double from_s) {
  const std::vector<double> time_s = series.column("t_s");
  const auto first =
      static_cast<std::size_t>(std::ranges::lower_bound(time_s, from_s) - time_s.begin());
  const std::size_t last = time_s.size() - 1;
  ByName<FaceFluxes> faces;
  if (first >= last) {
    return faces;
  }
  const Grid grid = make_grid(setup);
  for (const int face : open_faces(setup.domain)) {
    // The columns are numbers over the volume, which is the face's area times this length.
    const double per_s_cm = grid.length_cm[axis_of_face(face)] / (time_s[last] - time_s[first]);
    const auto flux = [&](FaceFlows::Way way, int kind, int flavor) {
      const std::string column = face_column(setup.flavors, face, way, kind, flavor);
      return per_s_cm * (series.at(last, column) - series.at(first, column));
    };
    const bool lets_in = type_of_face(setup.domain, face) == Face::inflow;
    FaceFluxes& fluxes = faces[face_name(face)];
    for (int flavor = 0; flavor < setup.flavors; ++flavor) {
      for (int kind = 0; kind < kind_count; ++kind) {
        const std::string species = species_name(setup.flavors, kind, flavor);
        const double entering = lets_in ? flux(FaceFlows::entered, kind, flavor) : 0;
        const double leaving = flux(FaceFlows::left, kind, flavor);
        // The moments' is a difference from what enters, which leaves rounding where it is zero.
        fluxes.leaving_per_cm2_s[species] = std::abs(leaving) > 1e-8 * entering ? leaving : 0;
        fluxes.entering_per_cm2_s[species] = entering;
      }
    }
  }
  return faces;
}

std::optional<double> drift_of_profile(int flavors, const Series& profile, double scale_per_cm3) {
  if (std::ranges::count(profile.columns, drift_column_of(flavors, neutrino, 0)) == 0) {
    return std::nullopt;
  }
  double largest_drift = 0;
  // A box that has drained is steady, however its last traces change.
  double largest_density = 1e-6 * scale_per_cm3;
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int a = 0; a < flavors; ++a) {
      std::vector<double> drift = profile.column(drift_column_of(flavors, kind, a));
      std::ranges::transform(drift, drift.begin(), [](double x) { return std::abs(x); });
      largest_drift = std::max(largest_drift, mean(drift));
      largest_density =
          std::max(largest_density, mean(profile.column(element_name("N", flavors, kind, a, a))));
    }
  }
  return largest_drift / largest_density;
}

/// ∫|v G| of the e–x or e–μ pair along an axis, as a density.
double unsigned_lepton_flux_per_cm3(const Case& setup, int axis) {
  std::map<Vector3, double> by_direction;
  for (const Ray& ray : reference_rays(setup)) {
    const Vector3 leptons = ray.density_per_cm3[neutrino] - ray.density_per_cm3[antineutrino];
    by_direction[ray.direction.velocity] += leptons[0] - leptons[1];
  }
  double sum = 0;
  for (const auto& [velocity, g] : by_direction) {
    sum += std::abs(velocity[axis] * g);
  }
  return sum;
}

std::optional<double> variation_of_lepton_flux(const Case& setup, const Series& profile) {
  const int axis = axis_of_profile(make_grid(setup));
  const bool is_conserved = !setup.vacuum && !setup.has_collisions() && !setup.gas_streams_away() &&
                            setup.domain.is_open(axis) && open_faces(setup.domain).size() == 2;
  const double scale = is_conserved ? unsigned_lepton_flux_per_cm3(setup, axis) : 0;
  if (scale == 0 || profile.rows() == 0) {
    return std::nullopt;
  }
  std::vector<double> fluxes(profile.rows());
  for (std::size_t layer = 0; layer < profile.rows(); ++layer) {
    const auto leptons = [&](int flavor) {
      return profile.at(layer, flux_column(setup.flavors, neutrino, flavor, axis)) -
             profile.at(layer, flux_column(setup.flavors, antineutrino, flavor, axis));
    };
    fluxes[layer] = leptons(0) - leptons(1);
  }
  const auto [least, most] = std::ranges::minmax(fluxes);
  return (most - least) / scale;
}

std::optional<std::string> warning_of_negative_leaving(const Transport& transport) {
  for (const auto& [face, fluxes] : transport.faces) {
    if (fluxes.has_negative_leaving()) {
      return fmt::format(
          "What leaves by {} is negative for a species, which is an error of the method at that "
          "face. "
          "It knows only the net flux: what leaves, less what enters.",
          face);
    }
  }
  return std::nullopt;
}

/// Beyond the ripples of a front, a density below zero shows that a closure or a scheme has failed.
std::optional<Flag> flag_of_negative_density(int flavors, const Series& profile,
                                             double scale_per_cm3) {
  constexpr double largest_ripple = 0.02;
  double least = 0;
  double most = 0;
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int a = 0; a < flavors; ++a) {
      const auto [low, high] =
          std::ranges::minmax(profile.column(element_name("N", flavors, kind, a, a)));
      least = std::min(least, low);
      most = std::max(most, high);
    }
  }
  if (-least <= largest_ripple * std::max(most, 1e-3 * scale_per_cm3)) {
    return std::nullopt;
  }
  return Flag{
      FlagKind::unresolved, metrics_that_are(MetricRole::compared),
      fmt::format("A species' late density is negative, down to {:.2g} /cm³. Try more cells, "
                  "or another closure or scheme.",
                  least)};
}

}  // namespace

void add_transport(const Case& setup, const History& history, Measurement& metrics) {
  const double from_s = metrics.late_from_s.value();
  Transport& transport = metrics.transport.emplace();
  transport.faces = late_face_fluxes(setup, history.series, from_s);
  if (const auto warning = warning_of_negative_leaving(transport)) {
    metrics.warnings.push_back(*warning);
  }
  if (history.late_profile.rows() == 0) {
    return;
  }
  if (const auto flag = flag_of_negative_density(setup.flavors, history.late_profile,
                                                 setup.density_scale_per_cm3())) {
    metrics.raise(*flag);
  }
  const auto window = std::ranges::count_if(history.series.column("t_s"),
                                            [&](double time_s) { return time_s >= from_s; });
  if (std::cmp_not_equal(window, history.late.fluxes.rows())) {
    metrics.warnings.emplace_back(
        "The late profile is a mean over the run's own metrics.asymptote_fraction, so it does not "
        "tell whether the state is steady within another.");
    return;
  }
  transport.profile_drift =
      drift_of_profile(setup.flavors, history.late_profile, setup.density_scale_per_cm3());
  transport.lepton_flux_variation = variation_of_lepton_flux(setup, history.late_profile);
  if (const std::optional<Flag> flag = unsteady_flag(transport)) {
    metrics.raise(*flag);
  }
}

Transport mean_transport(const std::vector<Transport>& seeds) {
  const auto mean_of = [&](const auto& number) -> std::optional<double> {
    double sum = 0;
    for (const Transport& seed : seeds) {
      const std::optional<double> value = number(seed);
      if (!value) {
        return std::nullopt;
      }
      sum += *value;
    }
    return sum / static_cast<double>(seeds.size());
  };
  Transport all{mean_of(std::mem_fn(&Transport::profile_drift)),
                mean_of(std::mem_fn(&Transport::lepton_flux_variation))};
  if (std::ranges::any_of(seeds, [](const Transport& seed) { return seed.faces.empty(); })) {
    return all;
  }
  for (const Transport& seed : seeds) {
    for (const auto& [face, fluxes] : seed.faces) {
      for (const auto way : {&FaceFluxes::leaving_per_cm2_s, &FaceFluxes::entering_per_cm2_s}) {
        for (const auto& [species, flux] : fluxes.*way) {
          (all.faces[face].*way)[species] += flux / static_cast<double>(seeds.size());
        }
      }
    }
  }
  return all;
}

std::optional<Flag> unsteady_flag(const Transport& transport) {
  if (transport.is_steady().value_or(true)) {
    return std::nullopt;
  }
  return Flag{FlagKind::not_settled,
              {Metric::asymptotic_survival},
              fmt::format("The state is not steady: its profile still changes by {:.2g} of the "
                          "density within the last part of the run. Raise time.end_s.",
                          transport.profile_drift.value())};
}

}  // namespace moa
