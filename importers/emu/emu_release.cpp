// The set-ups that Emu's `release` branch has built in.
#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "core/base/constants.hpp"
#include "core/base/errors.hpp"
#include "core/mesh/grid.hpp"
#include "core/physics/angular_shape.hpp"
#include "core/problem/perturbation.hpp"
#include "importers/emu/emu_neutrinos.hpp"

namespace moa::emu {
namespace {

enum class SimulationType : std::uint8_t { msw, bipolar, beams, beams_with_wave, linear, minerbo };

constexpr double built_in_energy_MeV = 50;
constexpr Bounds species_density{0, 1e45};

/// Moa has Emu's set from this many points on the equator. Fewer are a few beams.
constexpr int least_on_equator = 4;

/// Emu's set has the poles alone for one point on the equator, and the equator alone for 2 and 3.
std::vector<Vector3> few_directions(int on_equator) {
  if (on_equator == 1) {
    return {{0, 0, 1}, {0, 0, -1}};
  }
  std::vector<Vector3> directions(on_equator);
  for (int i = 0; i < on_equator; ++i) {
    const double azimuth = 2 * std::numbers::pi * i / on_equator;
    directions[i] = {std::cos(azimuth), std::sin(azimuth), 0};
  }
  return directions;
}

int direction_count(int on_equator) {
  const double spacing = std::numbers::pi * std::numbers::sqrt3 / on_equator;
  long count = std::max(on_equator, 2);
  for (int ring = 1; ring * spacing < std::numbers::pi / 2; ++ring) {
    count += 2 * std::lround(on_equator * std::cos(ring * spacing));
  }
  return static_cast<int>(count);
}

void lay_on_few_directions(int on_equator, EnergyGroup& group) {
  const std::vector<Vector3> directions = few_directions(on_equator);
  for (auto& kind : group.species) {
    for (Species& species : kind) {
      const AngularDistribution shape(group.angular_shape, species.flux_factor);
      const double each_per_cm3 = species.density_per_cm3 / static_cast<double>(directions.size());
      NumberRows rows;
      for (const Vector3& v : directions) {
        rows.push_back({v[0], v[1], v[2], each_per_cm3 * shape(v)});
      }
      set_table(species, std::move(rows));
    }
  }
}

/// Emu's tests square the difference of the masses to choose their energy or density.
double squared_mass_gap_MeV2(Settings& settings) {
  const double gap_eV =
      settings.number("mass2_eV", mass_range_eV) - settings.number("mass1_eV", mass_range_eV);
  return gap_eV * gap_eV * 1e-12;
}

/// One neutrino in each particle, at the energy for which the oscillation is about 1 cm long.
void set_up_msw_test(Settings& settings, Case& setup) {
  const double angle = settings.number("theta12_degrees", turn_degrees) * std::numbers::pi / 180;
  const Grid grid = make_grid(setup);
  const double cell_cm3 = grid.spacing_cm(0) * grid.spacing_cm(1) * grid.spacing_cm(2);
  EnergyGroup& group = setup.groups.front();
  group.energy_MeV = squared_mass_gap_MeV2(settings) * std::sin(2 * angle) /
                     (8 * std::numbers::pi * constants::hbar_c_MeV_cm);
  for (auto& kind : group.species) {
    kind[0].density_per_cm3 = setup.pic.directions / cell_cm3;
  }
  setup.self_interaction = false;
}

/// The self-interaction is a fixed multiple of the vacuum frequency, or of that plus ck.
void set_up_instability_test(SimulationType type, Settings& settings, Case& setup) {
  double rate_per_s =
      squared_mass_gap_MeV2(settings) / (2 * built_in_energy_MeV * constants::hbar_MeV_s);
  if (type == SimulationType::beams_with_wave) {
    constexpr std::string_view key = "st3_wavelength_fraction_of_domain";
    const double wavelength_cm = setup.domain.length_cm[2] / settings.whole_number(key, {1, 1e8});
    rate_per_s += 2 * std::numbers::pi / wavelength_cm * constants::light_speed_cm_per_s;
    setup.perturbation.amplitude = settings.number("st3_amplitude", amplitude_range);
    set_wave(wavelength_cm, key, settings, setup);
  }
  const bool bipolar = type == SimulationType::bipolar;
  for (int kind = 0; kind < kind_count; ++kind) {
    Species& species = setup.groups.front().species[kind][0];
    species.density_per_cm3 =
        (bipolar ? 10 : 0.5) * rate_per_s / constants::weak_coupling_cm3_per_s;
    species.flux_factor = {0, 0, bipolar ? 0 : (kind == neutrino ? 1 : -1) / 3.0};
  }
}

void set_up_linear(Settings& settings, Case& setup) {
  constexpr Bounds radians{-6.3, 6.3, false, "Emu takes this angle in radians"};
  constexpr Bounds flux{-0.334, 0.334, false, "Beyond 1/3, some particles have negative numbers"};
  for (int kind = 0; kind < kind_count; ++kind) {
    const std::string bar = kind == antineutrino ? "bar" : "";
    const double theta = settings.number("st4_theta" + bar, radians);
    const double phi = settings.number("st4_phi" + bar, radians);
    Vector3 axis{std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi), std::cos(theta)};
    for (double& component : axis) {
      component = std::abs(component) < 1e-10 ? 0 : component;  // π is typed with a dozen digits
    }
    Species& species = setup.groups.front().species[kind][0];
    species.density_per_cm3 = settings.number("st4_ndens" + bar, species_density);
    species.flux_factor = settings.number("st4_fluxfac" + bar, flux) * axis + Vector3{};
  }
  setup.perturbation.amplitude = settings.number("st4_amplitude", amplitude_range);
}

Species minerbo_species(Settings& settings, const std::string& name) {
  Species species{.density_per_cm3 = settings.number("st5_n" + name, species_density)};
  for (int axis = 0; axis < 3; ++axis) {
    species.flux_factor[axis] =
        settings.number(fmt::format("st5_f{}{}", "xyz"[axis], name), {-1, 1});
  }
  if (norm(species.flux_factor) > 1 - 1e-9) {
    throw InputError(settings.file(), fmt::format("the flux factor st5_f[xyz]{}", name),
                     fmt::format("{:.10g} long", norm(species.flux_factor)),
                     "Emu's maximum-entropy shape needs a length below 1");
  }
  return species;
}

void set_up_minerbo(Settings& settings, Case& setup) {
  EnergyGroup& group = setup.groups.front();
  group.angular_shape = AngularShape::maximum_entropy;
  group.energy_MeV = settings.number("st5_avgE_MeV", above_zero, built_in_energy_MeV);
  Species heavy = minerbo_species(settings, "nux");
  heavy.density_per_cm3 /= 4;  // Emu gives the sum of four species, whatever its flavors
  group.species = {{{minerbo_species(settings, "nue"), heavy, heavy},
                    {minerbo_species(settings, "nua"), heavy, heavy}}};
  setup.perturbation.amplitude = settings.number("st5_amplitude", amplitude_range);
}

}  // namespace

void set_wave(double wavelength_cm, std::string_view key, Settings& settings, Case& setup) {
  const double k_per_cm = 2 * std::numbers::pi / wavelength_cm;
  PerturbationOptions& perturbation = setup.perturbation;
  perturbation.kind = PerturbationKind::mode;
  perturbation.pairs = PerturbedPairs::e_mu;
  perturbation.k_per_cm = nearest_mode(make_grid(setup), {0, 0, k_per_cm});
  if (std::abs(perturbation.k_per_cm[2] / k_per_cm - 1) > 2e-3) {
    settings.leave_out_physics(
        key, fmt::format("the grid has no such mode, and the nearest has k = {:.6g} /cm",
                         perturbation.k_per_cm[2]));
  }
  settings.note(
      "Emu's perturbation sin(kz) holds the waves k and -k. The case seeds the wave k, and the "
      "sign of perturbation.k_per_cm chooses the other.");
}

void set_up_simulation_type(Settings& settings, Case& setup) {
  const auto type = static_cast<SimulationType>(settings.whole_number("simulation_type", {0, 5}));
  const int on_equator = settings.whole_number("nphi_equator", {1, 1600});
  setup.pic.directions = direction_count(on_equator);
  setup.perturbation.amplitude = 0;
  setup.groups = {{.energy_MeV = built_in_energy_MeV, .angular_shape = AngularShape::linear}};
  if (type == SimulationType::msw) {
    set_up_msw_test(settings, setup);
  } else if (type == SimulationType::linear) {
    set_up_linear(settings, setup);
  } else if (type == SimulationType::minerbo) {
    set_up_minerbo(settings, setup);
  } else {
    set_up_instability_test(type, settings, setup);
  }
  if (on_equator < least_on_equator) {
    lay_on_few_directions(on_equator, setup.groups.front());
    return;
  }
  setup.pic.direction_set = DirectionSet::emu;
  settings.note(
      "The directions lie on Emu's rings, but are not turned from ring to ring, and their weights "
      "are corrected to give the density and the flux exactly.");
}

}  // namespace moa::emu
