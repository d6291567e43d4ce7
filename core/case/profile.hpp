// Values of a case that vary in space. docs/open_boxes.md describes how they are given.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/base/vector3.hpp"

namespace moa {

/// What a profile's rows run along. The first three are the numbers of the axes.
enum class ProfileCoordinate : std::uint8_t { x, y, z, radius, cell };

/// "z_cm" and so on, in the order of the enumerators. The rows of `cell` have no key.
inline constexpr std::array<const char*, 4> coordinate_keys{"x_cm", "y_cm", "z_cm", "r_cm"};

/// What a profile can vary. All before `matter_density` belong to one species.
enum class Varied : std::uint8_t {
  density,
  flux_x,
  flux_y,
  flux_z,
  absorption,
  scattering,
  equilibrium,
  matter_density,
  electron_fraction
};

constexpr bool is_flux(Varied quantity) {
  return quantity >= Varied::flux_x && quantity <= Varied::flux_z;
}
constexpr int flux_axis(Varied quantity) {
  return static_cast<int>(quantity) - static_cast<int>(Varied::flux_x);
}
constexpr bool is_of_matter(Varied quantity) { return quantity >= Varied::matter_density; }

/// A point of a profile: `share` of the way from one row to the next.
struct ProfilePlace {
  std::size_t row = 0;
  double share = 0;

  auto operator<=>(const ProfilePlace&) const = default;
};

struct ProfileColumn {
  Varied quantity = Varied::density;
  int group = 0;  // this and the next two are 0 for the matter
  int kind = 0;
  int flavor = 0;
  std::vector<double> values{};
  bool varies = false;  // whether any two of them differ

  [[nodiscard]] double at(const ProfilePlace& place) const {
    return place.share == 0 ? values[place.row]
                            : std::lerp(values[place.row], values[place.row + 1], place.share);
  }

  [[nodiscard]] bool belongs_to(int of_group, int of_kind, int of_flavor) const {
    return !is_of_matter(quantity) && group == of_group && kind == of_kind && flavor == of_flavor;
  }
};

struct Profile {
  ProfileCoordinate coordinate = ProfileCoordinate::z;
  std::vector<ProfileColumn> columns{};

  std::vector<double> knots_cm{};      // the coordinate of each row, rising
  std::optional<Vector3> center_cm{};  // of a radius, if it is not the middle of the box

  /// A profile by cell has a row for each cell of this grid, with z the fastest index. It is too
  /// large for the text of a case, which names the file `stored_name` beside it instead. A case
  /// that was read without that file has no columns.
  Index3 cells{};
  std::string stored_name{};

  std::string file{};  // that it was read from, if any

  [[nodiscard]] bool is_by_cell() const { return coordinate == ProfileCoordinate::cell; }
  [[nodiscard]] bool lacks_values() const { return columns.empty(); }
  [[nodiscard]] std::size_t rows() const { return columns.front().values.size(); }
};

}  // namespace moa
