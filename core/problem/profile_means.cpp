#include "core/problem/profile_means.hpp"

#include <algorithm>

#include "core/mesh/face_flows.hpp"
#include "core/problem/local_case.hpp"

namespace moa {
namespace {

/// Calls `visit(place, weight)` for a quadrature over the domain's part of a profile. Along a
/// coordinate it is Simpson's rule between the rows, which is exact for a product of two columns.
template <class Visit>
void for_each_quadrature_point(const Profile& profile, const ProfileOnGrid& places, Visit visit) {
  if (profile.is_by_cell()) {
    for (std::size_t row = 0; row < profile.rows(); ++row) {
      visit(ProfilePlace{row}, 1.0);
    }
    return;
  }
  const auto [low_cm, high_cm] = places.range_cm();
  if (low_cm == high_cm) {
    visit(places.place_at(low_cm), 1.0);
  }
  for (std::size_t row = 0; row + 1 < profile.rows(); ++row) {
    const double from_cm = std::max(profile.knots_cm[row], low_cm);
    const double to_cm = std::min(profile.knots_cm[row + 1], high_cm);
    if (from_cm < to_cm) {
      visit(places.place_at(from_cm), to_cm - from_cm);
      visit(places.place_at((from_cm + to_cm) / 2), 4 * (to_cm - from_cm));
      visit(places.place_at(to_cm), to_cm - from_cm);
    }
  }
}

/// `weights` may be null. If they vanish everywhere, they are left out.
double mean_of_column(const Profile& profile, const ProfileOnGrid& places,
                      const ProfileColumn& column, const ProfileColumn* weights) {
  if (!column.varies) {
    return column.values.front();
  }
  std::array<double, 2> sums{};  // plain and weighted
  std::array<double, 2> totals{};
  for_each_quadrature_point(profile, places, [&](const ProfilePlace& place, double weight) {
    const std::array both{weight, weights != nullptr ? weight * weights->at(place) : 0};
    for (int i = 0; i < 2; ++i) {
      sums[i] += both[i] * column.at(place);
      totals[i] += both[i];
    }
  });
  const auto [least, most] = std::ranges::minmax(column.values);
  return std::clamp(totals[1] > 0 ? sums[1] / totals[1] : sums[0] / totals[0], least, most);
}

}  // namespace

double error_of_sampling(const Case& setup, const ProfileColumn& column) {
  const Profile& profile = *setup.profile;
  if (profile.is_by_cell() || !column.varies) {
    return 0;
  }
  const Grid grid = make_grid(setup);
  const ProfileOnGrid places(setup, grid);
  double spacing_cm = 0;
  for (int axis = 0; axis < 3; ++axis) {
    spacing_cm = std::max(spacing_cm, places.changes_along(axis) ? grid.spacing_cm(axis) : 0);
  }
  const auto [low_cm, high_cm] = places.range_cm();
  const int cells = std::max(1, static_cast<int>(std::lround((high_cm - low_cm) / spacing_cm)));
  double sampled = 0;
  for (int cell = 0; cell < cells; ++cell) {
    sampled +=
        column.at(places.place_at(low_cm + (cell + 0.5) * (high_cm - low_cm) / cells)) / cells;
  }
  const double exact = mean_of_column(profile, places, column, nullptr);
  double scale = is_flux(column.quantity) ? 1 : std::max(exact, sampled);
  for (const int face : open_faces(setup.domain)) {
    // A density that falls to nothing right behind a face is meant to flow into an empty box.
    if (column.quantity == Varied::density && type_of_face(setup.domain, face) == Face::inflow &&
        axis_of_face(face) == static_cast<int>(profile.coordinate)) {
      scale = std::max(scale, column.at(places.place_at(is_high_face(face) ? high_cm : low_cm)));
    }
  }
  return scale > 0 ? std::abs(sampled - exact) / scale : 0;
}

void hold_means_of_profile(Case& setup) {
  const Profile& profile = *setup.profile;
  const ProfileOnGrid places(setup, make_grid(setup));
  const ProfileColumn* density = nullptr;  // the columns of a species begin with it
  for (const ProfileColumn& column : profile.columns) {
    density = column.quantity == Varied::density ? &column : density;
    const bool is_weighted = is_flux(column.quantity) && density != nullptr &&
                             density->belongs_to(column.group, column.kind, column.flavor);
    set_varied(setup, column,
               mean_of_column(profile, places, column, is_weighted ? density : nullptr));
  }
}

}  // namespace moa
