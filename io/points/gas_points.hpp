// Points that give each species by its two moments.
#pragma once

#include <fmt/format.h>

#include "core/base/vector3.hpp"
#include "io/points/points.hpp"

namespace moa {

/// The keys of a species' density and of the three components of its flux factor.
inline void add_species_columns(Points& points, const std::string& species) {
  points.row_columns.push_back({fmt::format("neutrinos.{}.density_per_cm3", species)});
  for (int axis = 0; axis < 3; ++axis) {
    points.row_columns.push_back({fmt::format("neutrinos.{}.flux_factor.{}", species, axis)});
  }
}

/// Their values. JSON has no NaN, so one goes as text to the reader of the case, which refuses it.
inline void add_species_values(Point& point, double density_per_cm3, const Vector3& flux_factor) {
  for (const double value : {density_per_cm3, flux_factor[0], flux_factor[1], flux_factor[2]}) {
    point.values.push_back(std::isfinite(value) ? Json(value) : Json(fmt::to_string(value)));
  }
}

}  // namespace moa
