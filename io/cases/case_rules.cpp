// Rules that span several keys of a case.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>

#include "core/base/errors.hpp"
#include "core/physics/angular_shape.hpp"
#include "core/problem/moving_frame.hpp"
#include "core/problem/perturbation.hpp"
#include "core/problem/wave_spectrum.hpp"
#include "io/cases/box_rules.hpp"
#include "io/cases/case_io.hpp"

namespace moa {
namespace {

/// A wavevector may be typed with three or four digits.
constexpr double typed_wave_slack = 2e-3;

std::string shown(const Vector3& v) { return fmt::format("[{}]", fmt::join(v, ", ")); }

void check_flux_factor(const Case& setup, const EnergyGroup& group, const Species& species,
                       const std::string& key) {
  const Vector3& f = species.flux_factor;
  const auto refuse = [&](std::string_view allowed) {
    throw InputError(setup.file, key, fmt::format("{}, of length {:.10g}", shown(f), norm(f)),
                     allowed);
  };
  if (norm(f) > 1 && !is_beam(f)) {
    refuse("its length must be at most 1");
  }
  if (species.density_per_cm3 == 0) {
    return;
  }
  // The slack lets 1/3 be typed, or composed of two components, with three or four digits.
  if (group.angular_shape == AngularShape::linear && !species.shape && norm(f) > 1.002 / 3 &&
      !is_beam(f)) {
    refuse("the linear angular_shape is negative beyond 1/3. Use \"maximum_entropy\"");
  }
  const bool along_z = f[0] == 0 && f[1] == 0;
  const bool radial_beam = along_z && f[2] > 0 && is_beam(f);
  if (setup.domain.geometry == Geometry::spherical && !radial_beam) {
    refuse("domain.geometry \"spherical\" carries only outgoing radial beams, [0, 0, 1]");
  }
  if (setup.pic.direction_set == DirectionSet::axisymmetric && !along_z) {
    refuse("pic.direction_set \"axisymmetric\" needs every flux along z");
  }
}

void check_shape_symmetry(const Case& setup, const Species& species, const std::string& key) {
  if (!species.shape || setup.pic.direction_set != DirectionSet::axisymmetric) {
    return;
  }
  std::vector<Direction> directions = discrete_directions(species);
  if (directions.empty()) {
    directions.push_back({species.shape->axis, 1});
  }
  for (const auto& [v, weight] : directions) {
    if (weight > 0 && (v[0] != 0 || v[1] != 0)) {
      throw InputError(setup.file, key, "directed along " + shown(v),
                       "pic.direction_set \"axisymmetric\" needs every axis and direction along z");
    }
  }
}

void check_wave_spectrum(const Case& setup, const Grid& grid) {
  const PerturbationOptions& options = setup.perturbation;
  int resolved = grid.dimensions() == 0 ? 0 : std::numeric_limits<int>::max();
  for (int axis = 0; axis < 3; ++axis) {
    resolved = grid.active(axis) ? std::min(resolved, (grid.cells[axis] - 1) / 2) : resolved;
  }
  if (options.modes > resolved) {
    throw InputError(
        setup.file, "perturbation.modes", std::to_string(options.modes),
        fmt::format("{} cells resolve at most {}", fmt::join(grid.cells, "×"), resolved));
  }
  const int most = std::array{0, 10'000, 2000, 128}.at(grid.dimensions());
  if (options.modes > most) {
    throw InputError(
        setup.file, "perturbation.modes", std::to_string(options.modes),
        fmt::format("it must be at most {} in {} dimensions", most, grid.dimensions()));
  }
  const double largest = largest_amplitude / wave_spectrum_bound(options, grid);
  if (options.amplitude > largest) {
    throw InputError(
        setup.file, "perturbation.amplitude", fmt::to_string(options.amplitude),
        fmt::format("the waves may add up to 0.3, so it must be at most {:.3g}", largest));
  }
}

/// The cells hold only waves near the carrier, and the perturbation must consist of those.
void check_perturbation_beside_carrier(const Case& setup, const Grid& grid) {
  const PerturbationOptions& options = setup.perturbation;
  const auto refuse = [&](const std::string& reason) {
    throw InputError(setup.file, "domain.carrier_per_cm", shown(setup.domain.carrier_per_cm),
                     reason + ", or the carrier must be [0, 0, 0]");
  };
  if (options.kind == PerturbationKind::random) {
    return;
  }
  if (setup.flavors == 3 && options.pairs == PerturbedPairs::all &&
      !setup.heavy_flavors_are_equal()) {
    refuse("the coherence of mu and tau has no carrier, so perturbation.pairs must be \"e_mu\"");
  }
  for (int axis = 0; axis < 3 && options.kind != PerturbationKind::mode; ++axis) {
    constexpr double widths_of_a_bump = 4;
    const double unit = 2 * std::numbers::pi / grid.length_cm[axis];
    const double reach = options.kind == PerturbationKind::spectrum
                             ? options.modes
                             : widths_of_a_bump / options.width_cm / unit;
    const double needed = 1 + 2 * std::round(reach + std::abs(grid.carrier_per_cm[axis]) / unit);
    if (grid.carrier_per_cm[axis] != 0 && needed > grid.cells[axis]) {
      refuse(fmt::format("the perturbation's waves lie around k = 0, so {} needs {:.0f} cells",
                         "xyz"[axis], needed));
    }
  }
}

void check_carrier(const Case& setup, const Grid& grid) {
  const Vector3& carrier = setup.domain.carrier_per_cm;
  if (carrier == Vector3{}) {
    return;
  }
  const auto refuse = [&](const std::string& allowed) {
    throw InputError(setup.file, "domain.carrier_per_cm", shown(carrier), allowed);
  };
  if (grid.spherical()) {
    refuse("domain.geometry \"spherical\" is not periodic, so it must be [0, 0, 0]");
  }
  // `domain.scale` moves a mode of the case's own box to the nearest one of the scaled box.
  Grid unscaled = grid;
  unscaled.length_cm = (1 / setup.domain.scale) * grid.length_cm;
  const double distance = std::min(norm(carrier - grid.carrier_per_cm),
                                   norm(carrier - unscaled.nearest_periodic(carrier)));
  if (distance > typed_wave_slack * norm(carrier)) {
    refuse(
        "it must be \"auto\", or a whole multiple of 2π/L on each axis and 0 on an axis with one "
        "cell. The nearest is " +
        shown(grid.carrier_per_cm));
  }
  if (vacuum_mixes_electron_flavor(setup)) {
    refuse("the vacuum term mixes the electron flavor, so it must be [0, 0, 0]");
  }
  check_perturbation_beside_carrier(setup, grid);
}

void check_groups(const Case& setup) {
  double total = 0;
  for (int g = 0; g < setup.group_count(); ++g) {
    const EnergyGroup& group = setup.groups[g];
    if (setup.vacuum && !group.energy_MeV) {
      throw InputError(setup.file, setup.group_key(g) + ".energy_MeV", "missing",
                       "the vacuum term needs an energy above 0");
    }
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int flavor = 0; flavor < setup.flavors; ++flavor) {
        const Species& species = group.species[kind][flavor];
        const std::string key = setup.species_key(g, kind, flavor);
        total += species.fullest_per_cm3();
        check_flux_factor(setup, group, species, key + ".flux_factor");
        check_shape_symmetry(setup, species, key + ".shape");
      }
    }
  }
  if (total == 0) {
    throw InputError(setup.file, "neutrinos", "empty",
                     "at least one species must have a density_per_cm3 above 0");
  }
}

void check_geometry(const Case& setup) {
  const Domain& domain = setup.domain;
  if (domain.geometry == Geometry::spherical && !domain.inner_radius_cm) {
    throw InputError(setup.file, "domain.inner_radius_cm", "missing",
                     "domain.geometry \"spherical\" needs a radius above 0");
  }
  if (domain.geometry == Geometry::cartesian && domain.inner_radius_cm) {
    throw InputError(setup.file, "domain.inner_radius_cm", fmt::to_string(*domain.inner_radius_cm),
                     "only domain.geometry \"spherical\" has an inner radius");
  }
  if (domain.geometry == Geometry::spherical && setup.has_collisions()) {
    throw InputError(setup.file, "domain.geometry", "\"spherical\"",
                     "it carries only radial beams, so opacities need \"cartesian\"");
  }
  if (domain.cells.empty() || domain.length_cm.empty()) {
    return;
  }
  const Grid grid = make_grid(setup);
  const std::string cells = fmt::format("{}", fmt::join(grid.cells, "×"));
  const bool only_z = !grid.active(0) && !grid.active(1);
  if (grid.spherical() && (!only_z || grid.cells[2] < 4)) {
    throw InputError(setup.file, "domain.geometry", "\"spherical\" on " + cells + " cells",
                     "it needs domain.dimensions 1 and at least 4 cells");
  }
  if (setup.pic.direction_set == DirectionSet::axisymmetric && !only_z) {
    throw InputError(setup.file, "pic.direction_set", "\"axisymmetric\" on " + cells + " cells",
                     "it needs one dimension, along z");
  }
  check_carrier(setup, grid);
  if (setup.perturbation.kind == PerturbationKind::spectrum) {
    check_wave_spectrum(setup, grid);
  }
  if (setup.perturbation.kind == PerturbationKind::mode) {
    const Vector3& k = setup.perturbation.k_per_cm;
    const Vector3 nearest =
        domain.automatic_carrier ? grid.nearest_periodic(k) : nearest_mode(grid, k);
    if (norm(k - nearest) > typed_wave_slack * norm(k)) {
      throw InputError(
          setup.file, "perturbation.k_per_cm", shown(k),
          "it must be a whole multiple of 2π/L that the grid resolves. The nearest is " +
              shown(nearest));
    }
  }
}

}  // namespace

void check_rules(const Case& setup) {
  check_faces_and_profile(setup);
  check_groups(setup);
  check_geometry(setup);
  if (setup.pic.scheme == PicScheme::paper && setup.pic.courant > PicOptions().courant) {
    throw InputError(setup.file, "pic.courant", fmt::to_string(setup.pic.courant),
                     "it must be above 0 and at most 0.5, or pic.scheme must be \"high_order\"");
  }
  if (setup.metrics.fit_from >= setup.metrics.fit_to) {
    throw InputError(
        setup.file, "metrics.fit_from", fmt::to_string(setup.metrics.fit_from),
        fmt::format("it must be below metrics.fit_to, which is {}", setup.metrics.fit_to));
  }
  if (!setup.output.fields && setup.output.fields_every_s) {
    throw InputError(setup.file, "output.fields_every_s",
                     fmt::to_string(*setup.output.fields_every_s),
                     "it needs output.fields to be true");
  }
}

}  // namespace moa
