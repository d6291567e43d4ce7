#include "io/cases/box_rules.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/enum_names.hpp"
#include "core/base/errors.hpp"
#include "core/physics/angular_shape.hpp"
#include "core/problem/local_case.hpp"
#include "io/profiles/cell_profile.hpp"

namespace moa {
namespace {

void check_open_axis(const Case& setup, const Grid& grid, int axis) {
  const char name = "xyz"[axis];
  const auto [low, high] = setup.domain.boundaries[axis];
  const auto refuse = [&](const std::string& allowed) {
    throw InputError(setup.file, fmt::format("domain.boundaries.{}", name),
                     fmt::format(R"(["{}", "{}"])", name_of_enum(low), name_of_enum(high)),
                     allowed);
  };
  if (grid.spherical()) {
    refuse("domain.geometry \"spherical\" has faces of its own");
  }
  if (grid.cells[axis] < fewest_open_cells) {
    refuse(fmt::format("an axis with open faces needs at least {} cells, and {} has {}",
                       fewest_open_cells, name, grid.cells[axis]));
  }
  if (const Vector3& carrier = setup.domain.carrier_per_cm; carrier[axis] != 0) {
    throw InputError(
        setup.file, "domain.carrier_per_cm", fmt::format("[{}]", fmt::join(carrier, ", ")),
        fmt::format("a carrier is a mode of a periodic axis, so it must be 0 along {}, "
                    "whose faces in domain.boundaries are open",
                    name));
  }
}

std::string shown_profile(const Profile& profile) {
  return profile.file.empty() ? "given" : "\"" + profile.file + "\"";
}

void check_coverage(const Case& setup, const Grid& grid, const ProfileOnGrid& places) {
  const Profile& profile = *setup.profile;
  if (profile.is_by_cell()) {
    if (profile.cells != grid.cells) {
      throw InputError(setup.file, "profile",
                       fmt::format("{}, with datasets of the shape [{}]", shown_profile(profile),
                                   fmt::join(profile.cells, ", ")),
                       fmt::format("they must have the grid's shape, [Nx, Ny, Nz] = [{}]",
                                   fmt::join(grid.cells, ", ")));
    }
    return;
  }
  const auto refuse = [&](const std::string& allowed) {
    throw InputError(
        setup.file,
        fmt::format("profile.{}", coordinate_keys.at(static_cast<std::size_t>(profile.coordinate))),
        fmt::format("from {} to {}{}", profile.knots_cm.front(), profile.knots_cm.back(),
                    profile.file.empty() ? "" : " in " + profile.file),
        allowed);
  };
  if (!places.changes_along(0) && !places.changes_along(1) && !places.changes_along(2)) {
    refuse("the grid has only one cell along it");
  }
  constexpr double typing_slack = 1e-6;
  const auto [low_cm, high_cm] = places.range_cm();
  if (profile.knots_cm.front() > low_cm + typing_slack * high_cm ||
      profile.knots_cm.back() < high_cm - typing_slack * high_cm) {
    refuse(fmt::format("it must cover the domain, from {:.7g} to {:.7g}", low_cm, high_cm));
  }
}

/// Empty if the flux factor is allowed. One between two rows is then allowed too.
std::string_view why_not_a_flux_factor(const Case& setup, const EnergyGroup& group,
                                       const Vector3& f, bool varies) {
  if (norm(f) > 1 && !is_beam(f)) {
    return "its length must be at most 1";
  }
  if (varies && group.angular_shape == AngularShape::linear && norm(f) > 1.002 / 3) {
    return "the linear angular_shape is negative beyond 1/3. Use \"maximum_entropy\"";
  }
  return setup.pic.direction_set == DirectionSet::axisymmetric && (f[0] != 0 || f[1] != 0)
             ? "pic.direction_set \"axisymmetric\" needs every flux along z"
             : "";
}

void check_flux_column(const Case& setup, const ProfileOnGrid& places,
                       const ProfileColumn& column) {
  const Profile& profile = *setup.profile;
  const EnergyGroup& group = setup.groups[column.group];
  const Species& species = group.species[column.kind][column.flavor];
  const std::string key = setup.species_key(column.group, column.kind, column.flavor);
  const std::string& file = profile.file.empty() ? setup.file : profile.file;
  if (species.shape) {
    throw InputError(file, "profile." + key_of_column(setup, column), "given",
                     fmt::format("{}.shape decides that species' flux factor", key));
  }
  std::vector<const ProfileColumn*> components;
  for (const ProfileColumn& other : profile.columns) {
    if (is_flux(other.quantity) && other.belongs_to(column.group, column.kind, column.flavor)) {
      components.push_back(&other);
    }
  }
  for (std::size_t row = 0; row < profile.rows(); ++row) {
    Vector3 f = species.flux_factor;
    for (const ProfileColumn* component : components) {
      f[flux_axis(component->quantity)] = component->values[row];
    }
    if (const auto why = why_not_a_flux_factor(setup, group, f, column.varies); !why.empty()) {
      throw InputError(file,
                       fmt::format("profile.{}.flux_factor at {}", key, places.describe({row})),
                       fmt::format("[{}], of length {:.10g}", fmt::join(f, ", "), norm(f)), why);
    }
  }
}

}  // namespace

void require_own_box(const Case& setup) {
  const Domain& domain = setup.domain;
  if (domain.cells.empty() || domain.length_cm.empty()) {
    throw InputError(setup.file, domain.length_cm.empty() ? "domain.length_cm" : "domain.cells",
                     "missing",
                     "a case with open faces or a profile must give its length and its cells. "
                     "Theory chooses only periodic, uniform boxes");
  }
}

void check_faces_and_profile(const Case& setup) {
  if (!setup.profile && !setup.domain.has_open_faces()) {
    return;
  }
  require_own_box(setup);
  const Grid grid = make_grid(setup);
  for (int axis = 0; axis < 3; ++axis) {
    if (grid.open[axis]) {
      check_open_axis(setup, grid, axis);
    }
  }
  if (!setup.profile || setup.profile->lacks_values()) {
    return;
  }
  if (grid.spherical()) {
    throw InputError(setup.file, "profile", shown_profile(*setup.profile),
                     "it needs domain.geometry \"cartesian\"");
  }
  const ProfileOnGrid places(setup, grid);
  check_coverage(setup, grid, places);
  for (const ProfileColumn& column : setup.profile->columns) {
    if (is_flux(column.quantity)) {
      check_flux_column(setup, places, column);
    }
  }
}

}  // namespace moa
