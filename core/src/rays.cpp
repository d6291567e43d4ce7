#include "core/rays.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/angular_shape.hpp"
#include "core/errors.hpp"

namespace moa {
namespace {

/// Tilting the quadrature weights gives the maximum-entropy shape itself, so that shape needs no
/// prior, which could underflow.
std::vector<double> prior_of(const std::vector<Direction>& directions, AngularShape shape,
                             const Vector3& flux_factor) {
  const AngularDistribution distribution(
      shape, shape == AngularShape::maximum_entropy ? Vector3{} : flux_factor);
  std::vector<double> prior(directions.size());
  std::ranges::transform(directions, prior.begin(),
                         [&](const Direction& d) { return d.weight * distribution(d.velocity); });
  return prior;
}

/// How many directions would hold the flux, as text.
std::string directions_needed(const PicOptions& pic, AngularShape shape,
                              const Vector3& flux_factor) {
  const int most_tried = pic.direction_set == DirectionSet::axisymmetric ? 500 : 8000;
  for (int count = pic.directions * 3 / 2 + 1; count <= most_tried; count = count * 3 / 2) {
    const auto directions = make_directions(pic.direction_set, count);
    if (match_flux(directions, prior_of(directions, shape, flux_factor), flux_factor)) {
      return std::to_string(count);
    }
  }
  // The flux must lie inside the polyhedron of the directions, whose faces sag by about 4/count.
  const double count = 4 / (1 - norm(flux_factor));
  return fmt::format("About {:.1e}",
                     pic.direction_set == DirectionSet::axisymmetric ? std::sqrt(count) : count);
}

class GroupRays {
 public:
  GroupRays(const Case& setup, int group, const std::vector<Direction>& directions)
      : setup_(setup), group_(group), directions_(directions) {
    for (const Direction& direction : directions) {
      add_ray(direction);
    }
  }

  void add_species(int kind, int flavor, std::vector<std::string>& warnings) {
    const EnergyGroup& group = setup_.groups[group_];
    const Species& species = group.species[kind][flavor];
    const Vector3& f = species.flux_factor;
    if (species.density_per_cm3 == 0) {
      return;
    }
    if (is_beam(f)) {
      own_ray(f).density_per_cm3[kind][flavor] = species.density_per_cm3;
      return;
    }
    auto shares = match_flux(directions_, prior_of(directions_, group.angular_shape, f), f);
    if (!shares) {
      const std::string problem =
          fmt::format("cannot hold the flux factor {:.8g} of {}.{} with positive weights. {} would",
                      norm(f), setup_.group_key(group_), species_name(setup_.flavors, kind, flavor),
                      directions_needed(setup_.pic, group.angular_shape, f));
      std::vector<Direction> extended = directions_;
      extended.push_back(
          {norm(f) > 0 ? (1 / norm(f)) * f : Vector3{0, 0, 1}, directions_.front().weight});
      shares = match_flux(extended, prior_of(extended, group.angular_shape, f), f);
      if (!shares) {
        throw InputError(setup_.file, "pic.directions", std::to_string(setup_.pic.directions),
                         "so few directions " + problem);
      }
      own_ray(extended.back().velocity).density_per_cm3[kind][flavor] =
          species.density_per_cm3 * shares->back();
      warnings.push_back(
          fmt::format("{} directions {}. One was added along the flux: N and F are exact, but the "
                      "shape is not resolved.",
                      directions_.size(), problem));
    }
    for (std::size_t i = 0; i < directions_.size(); ++i) {
      rays_[i].density_per_cm3[kind][flavor] = species.density_per_cm3 * (*shares)[i];
    }
  }

  [[nodiscard]] const std::vector<Ray>& rays() const { return rays_; }

 private:
  Ray& add_ray(const Direction& direction) {
    return rays_.emplace_back(Ray{direction, static_cast<int>(rays_.size()), group_});
  }

  /// A ray beside the set, with no share of the sphere. Parallel beams have one between them.
  Ray& own_ray(const Vector3& velocity) {
    const auto found =
        std::find_if(rays_.begin() + std::ssize(directions_), rays_.end(),
                     [&](const Ray& ray) { return ray.direction.velocity == velocity; });
    return found != rays_.end() ? *found : add_ray({velocity, 0});
  }

  const Case& setup_;
  int group_;
  const std::vector<Direction>& directions_;
  std::vector<Ray> rays_;
};

}  // namespace

RaySet make_rays(const Case& setup) {
  const std::vector<Direction> directions =
      make_directions(setup.pic.direction_set, setup.pic.directions);
  RaySet set;
  for (int group = 0; group < setup.group_count(); ++group) {
    GroupRays builder(setup, group, directions);
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int flavor = 0; flavor < setup.flavors; ++flavor) {
        builder.add_species(kind, flavor, set.warnings);
      }
    }
    std::ranges::copy_if(builder.rays(), std::back_inserter(set.rays), [](const Ray& ray) {
      return ray.density_per_cm3 != PerSpecies<double>{};
    });
  }
  return set;
}

}  // namespace moa
