#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "core/base/axes.hpp"
#include "core/base/errors.hpp"
#include "core/physics/angular_shape.hpp"
#include "io/cases/shorthands.hpp"

namespace moa {
namespace {

/// Lets unit vectors and flux factors be typed with three digits.
constexpr double typing_slack = 2e-3;

/// Round-off, in single precision too, leaves a cosine beyond ±1 and an empty direction below 0.
void remove_round_off(FreeShape& shape) {
  constexpr double cosine_slack = 1e-6;
  constexpr double value_slack = 1e-12;
  double largest = 0;
  for (const std::vector<double>& row : shape.rows) {
    largest = std::max(largest, row.back());
  }
  for (std::vector<double>& row : shape.rows) {
    if (!shape.discrete() && std::abs(row[0]) <= 1 + cosine_slack) {
      row[0] = std::clamp(row[0], -1.0, 1.0);
    }
    if (row.back() < 0 && row.back() >= -value_slack * largest) {
      row.back() = 0;
    }
  }
}

class ShapeCheck {
 public:
  ShapeCheck(const std::string& file, std::string species_key)
      : file_(file), species_key_(std::move(species_key)) {}

  void resolve(Species& species) const {
    FreeShape& shape = *species.shape;
    if (std::abs(norm(shape.axis) - 1) > typing_slack) {
      refuse("shape.axis", shape.axis, unit_vector_rule(shape.axis));
    }
    if (shape.kind != ShapeKind::gaussian) {
      remove_round_off(shape);
      check_rows(shape);
    }
    species.flux_factor = flux_factor_of(species);
    if (shape.stated_flux_factor &&
        norm(*shape.stated_flux_factor - species.flux_factor) > typing_slack) {
      refuse("flux_factor", *shape.stated_flux_factor,
             fmt::format("the shape has [{:.6g}]. Give that, or leave flux_factor out",
                         fmt::join(species.flux_factor, ", ")));
    }
    shape.stated_flux_factor = species.flux_factor;
  }

 private:
  static std::string unit_vector_rule(const Vector3& direction) {
    return fmt::format("a direction must be a unit vector, and this one has the length {:.6g}",
                       norm(direction));
  }

  static Vector3 flux_factor_of(const Species& species) {
    if (!species.shape->discrete()) {
      const AngularDistribution distribution(AngularShape::maximum_entropy, species);
      return distribution.mean_cosine() * distribution.axis() + Vector3{};  // no negative zeros
    }
    Vector3 flux{};
    for (const Direction& direction : discrete_directions(species)) {
      flux = flux + direction.weight * direction.velocity;
    }
    return clamped_components(flux);
  }

  void check_rows(const FreeShape& shape) const {
    const std::string key = shape.kind == ShapeKind::beams ? "shape.beams" : "shape.table";
    std::set<double> cosines;
    double total = 0;
    for (std::size_t i = 0; i < shape.rows.size(); ++i) {
      const std::vector<double>& row = shape.rows[i];
      const auto require = [&](bool holds, const std::string& rule) {
        if (!holds) {
          refuse(fmt::format("{}[{}]", key, i), row, rule);
        }
      };
      require(row.back() >= 0 && row.back() <= 1e100,
              "its last number, the weight, must be from 0 to 1e100");
      total += row.back();
      if (shape.discrete()) {
        const Vector3 direction{row[0], row[1], row[2]};
        require(std::abs(norm(direction) - 1) <= typing_slack, unit_vector_rule(direction));
      } else {
        require(
            std::abs(row[0]) <= 1,
            "its first number, cos θ, must be from -1 to 1. For a table over θ, give the shape's "
            "\"angle\" as \"theta_rad\" or \"theta_deg\"");
        require(cosines.insert(row[0]).second, "each cos θ may stand in one row only");
      }
    }
    if (total < 1e-100) {
      throw InputError(file_, species_key_ + "." + key, "without any weight",
                       "at least one weight must be above 1e-100");
    }
  }

  template <class Numbers>
  [[noreturn]] void refuse(const std::string& key, const Numbers& value,
                           const std::string& rule) const {
    throw InputError(file_, species_key_ + "." + key, fmt::format("[{}]", fmt::join(value, ", ")),
                     rule);
  }

  const std::string& file_;
  std::string species_key_;
};

}  // namespace

void resolve_shapes(Case& setup) {
  for (int group = 0; group < setup.group_count(); ++group) {
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int flavor = 0; flavor < setup.flavors; ++flavor) {
        Species& species = setup.groups[group].species[kind][flavor];
        if (species.shape) {
          ShapeCheck(setup.file, setup.species_key(group, kind, flavor)).resolve(species);
        }
      }
    }
  }
}

}  // namespace moa
