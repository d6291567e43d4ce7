#include "core/problem/local_case.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>
#include <ranges>
#include <set>
#include <utility>

#include "core/base/errors.hpp"
#include "core/mesh/face_flows.hpp"

namespace moa {

void set_varied(Case& setup, const ProfileColumn& column, double value) {
  Species& species = setup.groups[column.group].species[column.kind][column.flavor];
  switch (column.quantity) {
    case Varied::density:
      species.density_per_cm3 = value;
      break;
    case Varied::flux_x:
    case Varied::flux_y:
    case Varied::flux_z:
      species.flux_factor[flux_axis(column.quantity)] = value;
      break;
    case Varied::absorption:
      species.absorption_per_cm = value;
      break;
    case Varied::scattering:
      species.scattering_per_cm = value;
      break;
    case Varied::equilibrium:
      species.equilibrium_density_per_cm3 = value;
      break;
    case Varied::matter_density:
      setup.matter.value().density_g_per_cm3 = value;
      break;
    case Varied::electron_fraction:
      setup.matter.value().electron_fraction = value;
      break;
  }
}

void require_profile_values(const Case& setup) {
  if (setup.profile && setup.profile->lacks_values()) {
    throw InputError(setup.file, "profile", "\"" + setup.profile->stored_name + "\"",
                     "this needs that file, and the case.json beside it");
  }
}

ProfileOnGrid::ProfileOnGrid(const Case& setup, const Grid& grid)
    : profile_(setup.profile), grid_(grid), center_cm_(0.5 * grid.length_cm) {
  require_profile_values(setup);
  if (profile_ && profile_->center_cm) {
    center_cm_ = *profile_->center_cm;
  }
}

ProfilePlace ProfileOnGrid::place_at(double coordinate_cm) const {
  const std::vector<double>& knots = profile_->knots_cm;
  const auto above = std::ranges::upper_bound(knots, coordinate_cm);
  if (above == knots.begin() || above == knots.end()) {
    return {above == knots.begin() ? 0 : knots.size() - 1};
  }
  return {static_cast<std::size_t>(above - knots.begin() - 1),
          (coordinate_cm - above[-1]) / (above[0] - above[-1])};
}

ProfilePlace ProfileOnGrid::place_of(Index3 cell) const {
  if (!profile_) {
    return {};
  }
  std::size_t row = 0;
  Vector3 position_cm{};
  double square_cm2 = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const int cells = grid_.cells[axis];
    const int index = grid_.open[axis] ? cell[axis] : wrap(cell[axis], cells);
    position_cm[axis] = std::clamp<double>(index + 0.5, 0, cells) * grid_.spacing_cm(axis);
    square_cm2 += grid_.active(axis) ? std::pow(position_cm[axis] - center_cm_[axis], 2) : 0;
    row = row * profile_->cells[axis] +
          std::int64_t{std::clamp(index, 0, cells - 1)} * profile_->cells[axis] / cells;
  }
  if (profile_->is_by_cell()) {
    return {row};
  }
  return place_at(profile_->coordinate == ProfileCoordinate::radius
                      ? std::sqrt(square_cm2)
                      : position_cm[static_cast<int>(profile_->coordinate)]);
}

std::array<double, 2> ProfileOnGrid::range_cm() const {
  if (profile_->coordinate != ProfileCoordinate::radius) {
    return {0, grid_.length_cm[static_cast<int>(profile_->coordinate)]};
  }
  Vector3 nearest{};
  Vector3 farthest{};
  for (int axis = 0; axis < 3; ++axis) {
    if (const double center = center_cm_[axis]; grid_.active(axis)) {
      nearest[axis] = center - std::clamp(center, 0.0, grid_.length_cm[axis]);
      farthest[axis] = std::max(center, grid_.length_cm[axis] - center);
    }
  }
  return {norm(nearest), norm(farthest)};
}

bool ProfileOnGrid::changes_along(int axis) const {
  return profile_ && grid_.active(axis) &&
         (profile_->coordinate >= ProfileCoordinate::radius ||
          static_cast<int>(profile_->coordinate) == axis);
}

void ProfileOnGrid::for_each_place(const std::function<void(const ProfilePlace&)>& visit) const {
  Index3 beyond{};
  Index3 extent{1, 1, 1};
  for (int axis = 0; axis < 3; ++axis) {
    if (changes_along(axis)) {
      beyond[axis] = grid_.open[axis] ? 1 : 0;
      extent[axis] = grid_.cells[axis] + 2 * beyond[axis];
    }
  }
  for_each_index(extent, [&](const Index3& index) {
    visit(place_of({index[0] - beyond[0], index[1] - beyond[1], index[2] - beyond[2]}));
  });
}

std::vector<ProfilePlace> ProfileOnGrid::telling_places(int spread) const {
  if (!profile_) {
    return {ProfilePlace()};
  }
  std::set<ProfilePlace> places;
  std::size_t first = 0;  // of the rows within the domain
  std::size_t end = profile_->rows();
  if (profile_->is_by_cell()) {
    // Even strides would keep to a few layers of the grid.
    for (int i = 0; i < spread; ++i) {
      const double share = std::fmod(i * std::numbers::phi, 1);
      const bool takes_all = std::cmp_less_equal(end, spread);
      places.insert(
          {takes_all ? i % end : static_cast<std::size_t>(share * static_cast<double>(end))});
    }
  } else {
    const auto [low_cm, high_cm] = range_cm();
    for (int i = 0; i < spread; ++i) {
      places.insert(place_at(std::lerp(low_cm, high_cm, i / (spread - 1.0))));
    }
    first = place_at(low_cm).row + 1;
    end = place_at(high_cm).row + 1;
  }
  for (const ProfileColumn& column : profile_->columns) {
    if (column.varies && first < end) {
      const auto [least, most] =
          std::minmax_element(&column.values[first], &column.values[end - 1] + 1);
      places.insert({static_cast<std::size_t>(least - column.values.data())});
      places.insert({static_cast<std::size_t>(most - column.values.data())});
    }
  }
  return {places.begin(), places.end()};
}

double ProfileOnGrid::coordinate_cm(const ProfilePlace& place) const {
  const double* knot_cm = &profile_->knots_cm[place.row];
  return place.share == 0 ? knot_cm[0] : std::lerp(knot_cm[0], knot_cm[1], place.share);
}

Index3 ProfileOnGrid::cell_of_row(std::size_t row) const {
  const Index3& cells = profile_->cells;
  return {static_cast<int>(row / cells[2] / cells[1]), static_cast<int>(row / cells[2] % cells[1]),
          static_cast<int>(row % cells[2])};
}

Vector3 ProfileOnGrid::position_cm(const ProfilePlace& place) const {
  Vector3 position_cm = center_cm_;
  if (!profile_) {
    return position_cm;
  }
  if (profile_->is_by_cell()) {
    Grid own = grid_;
    own.cells = profile_->cells;
    return own.center_cm(cell_of_row(place.row));
  }
  if (profile_->coordinate != ProfileCoordinate::radius) {
    position_cm[static_cast<int>(profile_->coordinate)] = coordinate_cm(place);
    return position_cm;
  }
  Vector3 to_corner{};  // the farthest one
  for (int axis = 0; axis < 3; ++axis) {
    const double corner_cm =
        2 * center_cm_[axis] > grid_.length_cm[axis] ? 0 : grid_.length_cm[axis];
    to_corner[axis] = grid_.active(axis) ? corner_cm - center_cm_[axis] : 0;
  }
  return center_cm_ + coordinate_cm(place) / norm(to_corner) * to_corner;
}

std::string ProfileOnGrid::describe(const ProfilePlace& place) const {
  if (profile_->is_by_cell()) {
    return fmt::format("cell ({})", fmt::join(cell_of_row(place.row), ", "));
  }
  return fmt::format("{} = {:.6g} cm", "xyzr"[static_cast<int>(profile_->coordinate)],
                     coordinate_cm(place));
}

LocalCase::LocalCase(const Case& setup) : profile_(setup.profile), local_(setup) {
  local_.profile.reset();
  local_.domain.boundaries = {};
}

const Case& LocalCase::at(const ProfilePlace& place) {
  if (profile_) {
    for (const ProfileColumn& column : profile_->columns) {
      set_varied(local_, column, column.at(place));
    }
  }
  return local_;
}

std::vector<Case> telling_cases(const Case& setup) {
  constexpr int spread = 17;
  LocalCase local(setup);
  if (!setup.has_varying_profile()) {
    return {local.at({})};
  }
  std::vector<Case> cases;
  for (const ProfilePlace& place : ProfileOnGrid(setup, make_grid(setup)).telling_places(spread)) {
    cases.push_back(local.at(place));
  }
  return cases;
}

double depth_at_face(const Case& setup, const Grid& grid, int face) {
  if (!setup.has_collisions()) {
    return 0;
  }
  const int axis = axis_of_face(face);
  const ProfileOnGrid places(setup, grid);
  LocalCase local(setup);
  Index3 extent = grid.cells;
  extent[axis] = 1;
  double opacity_per_cm = 0;
  for_each_index(extent, [&](Index3 cell) {
    cell[axis] = is_high_face(face) ? grid.cells[axis] - 1 : 0;
    for (const EnergyGroup& group : local.at(places.place_of(cell)).groups) {
      for (const Species& species : group.species | std::views::join) {
        opacity_per_cm =
            std::max(opacity_per_cm, species.absorption_per_cm + species.scattering_per_cm);
      }
    }
  });
  return opacity_per_cm * grid.spacing_cm(axis);
}

}  // namespace moa
