#include "core/physics/rays.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/base/errors.hpp"
#include "core/physics/angular_shape.hpp"

namespace moa {
namespace {

/// Tilting the quadrature weights gives the maximum-entropy shape itself, so that shape needs no
/// prior, which could underflow.
AngularDistribution prior_shape(AngularShape shape, const Species& species) {
  const bool flat = shape == AngularShape::maximum_entropy && !species.shape;
  return flat ? AngularDistribution(shape, Vector3{}) : AngularDistribution(shape, species);
}

/// The shares of the directions that have this flux, and follow the prior as closely as they can.
std::optional<std::vector<double>> shares_of(const std::vector<Direction>& directions,
                                             const AngularDistribution& distribution,
                                             const Vector3& flux_factor) {
  std::vector<double> prior(directions.size());
  std::ranges::transform(directions, prior.begin(),
                         [&](const Direction& d) { return d.weight * distribution(d.velocity); });
  return match_flux(directions, prior, flux_factor);
}

/// How far the variance of cos θ on the directions is from the distribution's own, as a share.
double variance_error(const std::vector<Direction>& directions, const std::vector<double>& shares,
                      const AngularDistribution& distribution) {
  const auto deviation = [&](double cosine) {
    return std::pow(cosine - distribution.mean_cosine(), 2);
  };
  constexpr int points = 4000;
  double exact = 0;
  for (int i = 0; i < points; ++i) {
    const double cosine = (2 * i + 1.0) / points - 1;
    exact += distribution.at_cosine(cosine) * deviation(cosine) / points;
  }
  double laid = 0;
  for (std::size_t i = 0; i < shares.size(); ++i) {
    laid += shares[i] * deviation(dot(directions[i].velocity, distribution.axis()));
  }
  return std::abs(laid - exact) / std::max(laid, exact);
}

std::vector<Direction> directions_of(const Case& setup, int count) {
  return setup.pic.direction_set == DirectionSet::focused
             ? focused_directions(setup, count)
             : make_directions(setup.pic.direction_set, count);
}

/// How many directions would hold the flux, as text.
std::string directions_needed(const Case& setup, const AngularDistribution& prior,
                              const Vector3& flux_factor) {
  const PicOptions& pic = setup.pic;
  const int most_tried = pic.direction_set == DirectionSet::axisymmetric ? 500 : 8000;
  for (int count = pic.directions * 3 / 2 + 1; count <= most_tried; count = count * 3 / 2) {
    if (shares_of(directions_of(setup, count), prior, flux_factor)) {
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

  void add_species(int kind, int flavor, const Species& species,
                   std::vector<std::string>& warnings) {
    const AngularShape shape = setup_.groups[group_].angular_shape;
    if (species.density_per_cm3 == 0) {
      return;
    }
    const std::string key = setup_.species_key(group_, kind, flavor);
    const auto problem = [&] {
      const Vector3& f = species.flux_factor;
      return fmt::format("cannot hold the flux factor {:.8g} of {} with positive weights. {} would",
                         norm(f), key, directions_needed(setup_, prior_shape(shape, species), f));
    };
    const std::optional<SpeciesShares> shares = lay_out_species(directions_, shape, species);
    if (!shares) {
      throw InputError(setup_.file, "pic.directions", std::to_string(setup_.pic.directions),
                       "so few directions " + problem());
    }
    for (const Direction& direction : shares->own) {
      own_ray(direction.velocity).density_per_cm3[kind][flavor] +=
          species.density_per_cm3 * direction.weight;
    }
    for (std::size_t i = 0; i < shares->of_set.size(); ++i) {
      rays_[i].density_per_cm3[kind][flavor] += species.density_per_cm3 * shares->of_set[i];
    }
    if (shares->of_set.empty()) {
      return;
    }
    if (!shares->own.empty()) {
      warnings.push_back(
          fmt::format("{} directions {}. One was added along the flux: N and F are exact, but the "
                      "shape is not resolved.",
                      directions_.size(), problem()));
    } else if (species.shape) {
      const double error = variance_error(directions_, shares->of_set, prior_shape(shape, species));
      if (error > 0.02) {
        warnings.push_back(
            fmt::format("{} directions do not resolve {}.shape: the variance of cos θ is off by "
                        "{:.0f}%. Raise pic.directions.",
                        directions_.size(), key, 100 * error));
      }
    }
  }

  /// If the group has an opacity, gives its rays the shares of a distribution without flux.
  void add_isotropic_shares() {
    const auto collides = [](const auto& kind) {
      return std::ranges::any_of(kind, [](const Species& species) {
        return species.absorption_per_cm > 0 || species.scattering_per_cm > 0;
      });
    };
    if (std::ranges::none_of(setup_.groups[group_].species, collides)) {
      return;
    }
    const auto shares = shares_of(directions_, {AngularShape::linear, Vector3{}}, {});
    if (!shares) {
      throw InputError(
          setup_.file, "pic.directions", std::to_string(setup_.pic.directions),
          "collisions need enough directions for an isotropic distribution: 4 or more");
    }
    for (std::size_t i = 0; i < directions_.size(); ++i) {
      rays_[i].isotropic_share = (*shares)[i];
    }
  }

  [[nodiscard]] const std::vector<Ray>& rays() const { return rays_; }

 private:
  Ray& add_ray(const Direction& direction) {
    return rays_.emplace_back(Ray{direction, static_cast<int>(rays_.size()), group_});
  }

  /// A ray beside the set, with no share of the sphere. Parallel beams have one between them.
  Ray& own_ray(const Vector3& velocity) {
    const auto [place, is_new] = own_rays_.emplace(velocity, rays_.size());
    return is_new ? add_ray({velocity, 0}) : rays_[place->second];
  }

  const Case& setup_;
  int group_;
  const std::vector<Direction>& directions_;
  std::vector<Ray> rays_;
  std::map<Vector3, std::size_t> own_rays_;
};

}  // namespace

std::vector<Direction> set_of_directions(const Case& setup) {
  return directions_of(setup, setup.pic.directions);
}

std::optional<SpeciesShares> lay_out_species(const std::vector<Direction>& directions,
                                             AngularShape shape, const Species& species) {
  if (std::vector<Direction> own = discrete_directions(species); !own.empty()) {
    return SpeciesShares{{}, std::move(own)};
  }
  const Vector3& f = species.flux_factor;
  const AngularDistribution prior = prior_shape(shape, species);
  if (auto shares = shares_of(directions, prior, f)) {
    return SpeciesShares{std::move(*shares), {}};
  }
  std::vector<Direction> extended = directions;
  extended.push_back(
      {norm(f) > 0 ? (1 / norm(f)) * f : Vector3{0, 0, 1}, directions.front().weight});
  const auto shares = shares_of(extended, prior, f);
  if (!shares) {
    return std::nullopt;
  }
  return SpeciesShares{{shares->begin(), shares->end() - 1},
                       {{extended.back().velocity, shares->back()}}};
}

RaySet make_rays(const Case& setup, const FluxesOfSpecies& fluxes_of) {
  const std::vector<Direction> directions = set_of_directions(setup);
  RaySet set;
  for (int group = 0; group < setup.group_count(); ++group) {
    GroupRays builder(setup, group, directions);
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int flavor = 0; flavor < setup.flavors; ++flavor) {
        Species species = setup.groups[group].species[kind][flavor];
        for (const Vector3& flux_factor :
             fluxes_of ? fluxes_of(group, kind, flavor) : std::vector{species.flux_factor}) {
          species.flux_factor = flux_factor;
          builder.add_species(kind, flavor, species, set.warnings);
        }
      }
    }
    builder.add_isotropic_shares();
    std::ranges::copy_if(builder.rays(), std::back_inserter(set.rays), [](const Ray& ray) {
      return ray.density_per_cm3 != PerSpecies<double>{} || ray.isotropic_share > 0;
    });
  }
  return set;
}

bool lays_out_directions(const Case& setup) {
  const auto is_smooth = [](const Species& species) {
    return species.density_per_cm3 > 0 && discrete_directions(species).empty();
  };
  return setup.has_collisions() || std::ranges::any_of(setup.groups, [&](const EnergyGroup& group) {
           return std::ranges::any_of(group.species[neutrino], is_smooth) ||
                  std::ranges::any_of(group.species[antineutrino], is_smooth);
         });
}

bool has_table_of_directions(const Case& setup) {
  const auto is_discrete = [](const Species& one) { return one.shape && one.shape->discrete(); };
  return std::ranges::any_of(setup.groups, [&](const EnergyGroup& group) {
    return std::ranges::any_of(group.species[neutrino], is_discrete) ||
           std::ranges::any_of(group.species[antineutrino], is_discrete);
  });
}

std::vector<Ray> reference_rays(Case setup) {
  setup.pic = {};
  return make_rays(setup).rays;
}

}  // namespace moa
