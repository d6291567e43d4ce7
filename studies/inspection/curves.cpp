#include "studies/inspection/curves.hpp"

#include <boost/math/tools/roots.hpp>
#include <nlohmann/json.hpp>
#include <numbers>

#include "comparison/metrics/analytic_errors.hpp"
#include "core/base/axes.hpp"
#include "core/physics/angular_shape.hpp"
#include "io/files/files.hpp"
#include "io/files/formats.hpp"
#include "simulation/output/method_files.hpp"
#include "studies/store/run_directory.hpp"
#include "theory/subgrid/angular_mixing.hpp"
#include "theory/subgrid/subgrid_models.hpp"

namespace moa {
namespace {

constexpr int angles_on_circle = 720;

/// A table of so many directions stands for a smooth distribution, and is drawn as one.
constexpr std::size_t fewest_smoothed_directions = 48;

/// v(ϑ) = cos ϑ `pole` + sin ϑ `side`
struct GreatCircle {
  Vector3 pole, side;

  [[nodiscard]] Vector3 velocity(double angle_rad) const {
    return std::cos(angle_rad) * pole + std::sin(angle_rad) * side;
  }
  [[nodiscard]] std::array<double, 2> project(const Vector3& vector) const {
    return {dot(vector, pole), dot(vector, side)};
  }
};

/// One species over all energy groups.
struct SpeciesProfile {
  std::vector<std::pair<double, AngularDistribution>> lobes;  // with their densities in cm⁻³
  std::vector<std::pair<double, Vector3>> beams;
  double density_per_cm3 = 0;
  Vector3 flux_per_cm3{};

  SpeciesProfile(const Case& setup, int kind, int flavor) {
    for (const EnergyGroup& group : setup.groups) {
      const Species& species = group.species[kind][flavor];
      if (species.density_per_cm3 == 0) {
        continue;
      }
      density_per_cm3 += species.density_per_cm3;
      flux_per_cm3 = flux_per_cm3 + species.density_per_cm3 * species.flux_factor;
      const std::vector<Direction> directions = discrete_directions(species);
      if (directions.size() >= fewest_smoothed_directions &&
          species.shape->kind == ShapeKind::table) {
        add_smoothed(species.density_per_cm3, directions);
        continue;
      }
      for (const Direction& direction : directions) {
        beams.emplace_back(species.density_per_cm3 * direction.weight, direction.velocity);
      }
      if (directions.empty()) {
        lobes.emplace_back(species.density_per_cm3,
                           AngularDistribution(group.angular_shape, species));
      }
    }
  }

  /// Each direction becomes a lobe whose variance, 1 − f, is half its share of the sphere.
  void add_smoothed(double total_per_cm3, const std::vector<Direction>& directions) {
    const double flux_factor = 1 - 2 * std::numbers::pi / static_cast<double>(directions.size());
    for (const Direction& direction : directions) {
      lobes.emplace_back(
          total_per_cm3 * direction.weight,
          AngularDistribution(AngularShape::maximum_entropy, flux_factor * direction.velocity));
    }
  }

  /// dn/dΩ without the beams
  [[nodiscard]] double per_cm3_sr(const Vector3& velocity) const {
    double sum = 0;
    for (const auto& [density, lobe] : lobes) {
      sum += density * lobe(velocity);
    }
    return sum / (4 * std::numbers::pi);
  }
};

/// As in the paper, the pole is the net lepton flux. The circle passes through the small side of
/// the crossing, or failing that through the species' flux that is farthest off the pole.
GreatCircle circle_through(const Vector3& net_flux, const std::vector<Vector3>& candidates) {
  const Axes frame(net_flux);
  for (const Vector3& candidate : candidates) {
    const Vector3 across = candidate - dot(candidate, frame.z) * frame.z;
    if (norm(across) > 1e-3 * norm(candidate)) {
      return {frame.z, direction_of(across)};
    }
  }
  return {frame.z, frame.x};
}

std::vector<double> sign_changes_rad(const std::vector<double>& angles_rad,
                                     const std::function<double(double)>& function) {
  std::vector<double> roots;
  std::optional<double> last_rad;  // where the function was last not zero
  for (const double angle_rad : angles_rad) {
    if (function(angle_rad) == 0) {
      continue;
    }
    if (last_rad && (function(*last_rad) < 0) != (function(angle_rad) < 0)) {
      roots.push_back(
          boost::math::tools::bisect(function, *last_rad, angle_rad, [](double a, double b) {
            return b - a < 1e-12;
          }).first);
    }
    last_rad = angle_rad;
  }
  return roots;
}

Json angular_curves(Case setup) {
  setup.self_interaction = true;  // the distributions cross whether or not that has an effect
  const theory::LeptonDistribution leptons = theory::lepton_distribution(setup, 0);
  const theory::Crossing crossing = theory::find_crossing(leptons);
  std::vector<SpeciesProfile> profiles;  // e, ebar, x, xbar
  std::vector<Vector3> candidates{crossing.exists ? crossing.small_side_velocity : Vector3{}};
  for (int flavor = 0; flavor < 2; ++flavor) {
    for (int kind = 0; kind < kind_count; ++kind) {
      candidates.push_back(profiles.emplace_back(setup, kind, flavor).flux_per_cm3);
    }
  }
  const GreatCircle circle = circle_through(leptons.flux_per_cm(), candidates);
  std::vector<double> angles_rad(angles_on_circle + 1);
  for (int i = 0; i <= angles_on_circle; ++i) {
    angles_rad[i] = std::numbers::pi * (2.0 * i / angles_on_circle - 1);
  }
  const auto sampled = [&](const auto& function) {
    std::vector<double> values(angles_rad.size());
    std::ranges::transform(angles_rad, values.begin(), function);
    return values;
  };

  Json species = Json::object();
  for (int i = 0; i < std::ssize(profiles); ++i) {
    const SpeciesProfile& profile = profiles[i];
    Json beams = Json::array();
    for (const auto& [density, velocity] : profile.beams) {
      beams.push_back({{"density_per_cm3", density}, {"velocity", circle.project(velocity)}});
    }
    species[species_name(setup.flavors, i % kind_count, i / kind_count)] = {
        {"density_per_cm3", profile.density_per_cm3},
        {"flux_per_cm3", circle.project(profile.flux_per_cm3)},
        {"distribution_per_cm3_sr",
         sampled([&](double angle) { return profile.per_cm3_sr(circle.velocity(angle)); })},
        {"beams", beams}};
  }
  const double to_density = 1 / theory::coupling_cm2(setup);
  const auto lepton_number = [&](double angle) {
    const auto density = [&](int i) { return profiles[i].per_cm3_sr(circle.velocity(angle)); };
    return (density(0) - density(1)) - (density(2) - density(3));
  };
  return {{"pole", circle.pole},
          {"side", circle.side},
          {"angle_rad", angles_rad},
          {"species", species},
          {"lepton_number_per_cm3_sr", sampled(lepton_number)},
          {"lepton_flux_per_cm3", circle.project(to_density * leptons.flux_per_cm())},
          {"crossing", crossing.exists},
          {"crossing_angles_rad",
           crossing.exists ? sign_changes_rad(angles_rad, lepton_number) : std::vector<double>()}};
}

/// Each subgrid model's survival probability as a function of G. Null where none applies.
Json survival_curves(const Case& setup) {
  const theory::LeptonDistribution leptons = theory::lepton_distribution(setup, 0);
  if (!theory::find_crossing(leptons).exists || !theory::has_one_lepton_distribution(setup) ||
      !leptons.beams.empty() || setup.is_structured_box()) {
    return nullptr;
  }
  double lowest = 0;
  double highest = 0;
  const theory::LeptonDistribution resolved = leptons.with_narrow_lobes_as_beams();
  for (const Direction& direction : theory::resolving_directions(resolved.sharpness(), 4000)) {
    const double g = resolved.smooth_part(direction.velocity) / theory::coupling_cm2(setup);
    lowest = std::min(lowest, g);
    highest = std::max(highest, g);
  }
  // The points crowd toward G = 0, where the curves turn.
  constexpr int points_on_a_side = 100;
  std::vector<double> g_per_cm3;
  std::vector<double> g_per_cm3_sr;
  for (int i = -points_on_a_side; i < points_on_a_side; ++i) {
    const double share = (i + 0.5) / (points_on_a_side - 0.5);
    g_per_cm3.push_back(share * share * (i < 0 ? lowest : highest));
    g_per_cm3_sr.push_back(g_per_cm3.back() / (4 * std::numbers::pi));
  }
  Json curves{{"lepton_number_per_cm3_sr", g_per_cm3_sr}};
  for (const theory::SubgridModel& model : theory::subgrid_models) {
    if (model.mixing != nullptr) {
      const theory::AngularMixing mixing(setup, model.mixing);
      for (const double g : g_per_cm3) {
        curves["models"][model.name].push_back(mixing.survival(g));
      }
    }
  }
  return curves;
}

}  // namespace

Json curves_of_case(const Case& setup) {
  return {{"format", result_format},
          {"case", setup.name},
          {"gas_varies", setup.gas_varies()},
          {"angular", angular_curves(setup)},
          {"survival", survival_curves(setup)}};
}

Json curves_of_run(const std::filesystem::path& directory,
                   const std::vector<std::string>& settings) {
  const RunRequest request = load_request(directory, settings);
  Json curves = curves_of_case(request.setup);
  curves["exact"] = Json::object();
  for (const std::string& method : request.methods) {
    const MethodFiles files(directory, method);
    const History history{.series = read_series(files.series),
                          .profile = read_series(files.profile)};
    const Series compared = compare_with_exact(request.setup, history);
    for (const std::string& column : compared.columns) {
      curves["exact"][method][column] = compared.column(column);
    }
  }
  return curves;
}

}  // namespace moa
