// What a case with a profile is like at one place.
#pragma once

#include <functional>

#include "core/mesh/grid.hpp"

namespace moa {

/// Writes one value of a column where the case keeps that quantity.
void set_varied(Case& setup, const ProfileColumn& column, double value);

/// Throws InputError if the case was read without the file of its profile.
void require_profile_values(const Case& setup);

/// Where the cells of a grid lie in a case's profile. The grid may be finer than the case's own.
class ProfileOnGrid {
 public:
  ProfileOnGrid(const Case& setup, const Grid& grid);

  /// At the centre of a global cell. A cell beyond a periodic face stands for its image, and one
  /// beyond an open face for the nearest point of that face. Without a profile all places are one.
  [[nodiscard]] ProfilePlace place_of(Index3 cell) const;

  /// The place with this coordinate, for a profile that has one.
  [[nodiscard]] ProfilePlace place_at(double coordinate_cm) const;

  /// The lowest and the highest coordinate within the domain.
  [[nodiscard]] std::array<double, 2> range_cm() const;

  /// Whether the values may change from one cell to the next along an axis.
  [[nodiscard]] bool changes_along(int axis) const;

  /// Visits the places of all cells and open faces. Some may come more than once.
  void for_each_place(const std::function<void(const ProfilePlace&)>& visit) const;

  /// A few places that show the range of the profile, in order: `spread` from all over it, and
  /// those at which a column has its least or its greatest value.
  [[nodiscard]] std::vector<ProfilePlace> telling_places(int spread) const;

  /// A point of the domain that has this place.
  [[nodiscard]] Vector3 position_cm(const ProfilePlace& place) const;

  /// "z = 12 cm" or "cell (0, 3, 7)", for messages.
  [[nodiscard]] std::string describe(const ProfilePlace& place) const;

 private:
  [[nodiscard]] double coordinate_cm(const ProfilePlace& place) const;
  [[nodiscard]] Index3 cell_of_row(std::size_t row) const;

  std::shared_ptr<const Profile> profile_;
  Grid grid_;
  Vector3 center_cm_;
};

/// The uniform, periodic case that has a profile's values at one place.
class LocalCase {
 public:
  explicit LocalCase(const Case& setup);

  /// The result changes with the next call.
  const Case& at(const ProfilePlace& place);

 private:
  std::shared_ptr<const Profile> profile_;
  Case local_;
};

/// Such cases at the telling places of a complete case, for bounds that hold everywhere.
std::vector<Case> telling_cases(const Case& setup);

/// The largest optical depth of a cell at an open face, across that face.
double depth_at_face(const Case& setup, const Grid& grid, int face);

}  // namespace moa
