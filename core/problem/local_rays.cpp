#include "core/problem/local_rays.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/base/errors.hpp"
#include "core/physics/angular_shape.hpp"
#include "core/physics/hamiltonian.hpp"

namespace moa {
namespace {

/// Every cell carries all rays, so only a few places may add their own.
constexpr std::size_t most_added_rays = 32;

/// A length up to which the directions hold any flux factor that the case allows them: a little
/// less than the radius of the largest ball within their polyhedron.
double surely_held_flux_factor(const Case& setup, const std::vector<Direction>& directions) {
  constexpr int probes = 2000;
  constexpr double between_probes = 0.05;  // their largest distance from any unit vector
  const bool along_z = setup.pic.direction_set == DirectionSet::axisymmetric;
  double least = 1;
  for (const Direction& probe : along_z ? std::vector<Direction>{{{0, 0, 1}, 0}, {{0, 0, -1}, 0}}
                                        : make_directions(DirectionSet::fibonacci, probes)) {
    double reach = -1;
    for (const Direction& direction : directions) {
      reach = std::max(reach, dot(direction.velocity, probe.velocity));
    }
    least = std::min(least, reach);
  }
  return along_z ? 0.999 * least : std::cos(std::acos(least) + between_probes);
}

bool flux_varies(const Case& setup, int group, int kind, int flavor) {
  return std::ranges::any_of(setup.profile->columns, [&](const ProfileColumn& column) {
    return column.varies && is_flux(column.quantity) && column.belongs_to(group, kind, flavor);
  });
}

/// Finds the flux factors that stand for all that a species has on a grid: one that the set holds,
/// and one for each direction that needs a ray of its own.
class FluxSurvey {
 public:
  FluxSurvey(const Case& setup, const Grid& grid)
      : setup_(setup),
        places_(setup, grid),
        local_(setup),
        directions_(set_of_directions(setup)),
        surely_held_(surely_held_flux_factor(setup, directions_)) {}

  std::vector<Vector3> operator()(int group, int kind, int flavor) {
    if (!flux_varies(setup_, group, kind, flavor)) {
      return {setup_.groups[group].species[kind][flavor].flux_factor};
    }
    std::optional<Vector3> held;
    std::vector<Vector3> fluxes;
    std::optional<Vector3> last;
    places_.for_each_place([&](const ProfilePlace& place) {
      const EnergyGroup& gas = local_.at(place).groups[group];
      const Species& species = gas.species[kind][flavor];
      const Vector3& f = species.flux_factor;
      if (species.density_per_cm3 == 0 || std::exchange(last, f) == f) {
        return;
      }
      const auto shares = norm(f) < surely_held_
                              ? SpeciesShares()
                              : lay_out_species(directions_, gas.angular_shape, species);
      if (shares && shares->own.empty()) {
        held = held.value_or(norm(f) < surely_held_ ? Vector3{} : f);
        return;
      }
      const auto is_alike = [&](const Vector3& other) {
        return is_beam(other) == is_beam(f) && dot(other, f) > (1 - 1e-14) * norm(other) * norm(f);
      };
      if (std::ranges::none_of(fluxes, is_alike)) {
        fluxes.push_back(f);
      }
      if (!shares || fluxes.size() > most_added_rays) {
        throw InputError(
            setup_.file, "pic.directions", std::to_string(setup_.pic.directions),
            fmt::format("so few directions cannot hold the flux factor {:.8g} that {} has at {}. "
                        "Raise them, or keep the profile's flux factors below {:.3g}",
                        norm(f), setup_.species_key(group, kind, flavor), places_.describe(place),
                        surely_held_));
      }
    });
    if (held) {
      fluxes.push_back(*held);
    }
    return fluxes;
  }

 private:
  const Case& setup_;
  ProfileOnGrid places_;
  LocalCase local_;
  std::vector<Direction> directions_;
  double surely_held_;
};

}  // namespace

RaySet rays_on_grid(const Case& setup, const Grid& grid) {
  return setup.varies(Varied::flux_x, Varied::flux_z) ? make_rays(setup, FluxSurvey(setup, grid))
                                                      : make_rays(setup);
}

LocalRays::LocalRays(const Case& setup, std::span<const Ray> rays)
    : gas_varies_(setup.gas_varies()),
      local_(setup),
      rays_(rays),
      directions_(set_of_directions(setup)),
      spreads_(setup.group_count()),
      densities_(rays.size()) {
  std::ranges::transform(rays, densities_.begin(), &Ray::density_per_cm3);
}

void LocalRays::lay_out(int group, const EnergyGroup& gas, const Species& species,
                        Spread& spread) const {
  const SpeciesShares shares = lay_out_species(directions_, gas.angular_shape, species).value();
  const auto of_group = std::ranges::equal_range(rays_, group, {}, &Ray::group);
  const auto number_of = [&](auto ray) { return static_cast<std::size_t>(ray - rays_.begin()); };
  spread = {species.flux_factor, {}};
  for (auto ray = of_group.begin(); ray != of_group.end(); ++ray) {
    if (ray->number < std::ssize(shares.of_set)) {
      spread.shares.push_back({number_of(ray), shares.of_set[ray->number]});
    }
  }
  for (const Direction& own : shares.own) {
    // The nearest, since round-off may have turned it a little.
    const auto distance = [&](const Ray& ray) {
      const bool is_of_set = ray.number < std::ssize(directions_);
      return std::pair(is_of_set, norm(ray.direction.velocity - own.velocity));
    };
    spread.shares.push_back(
        {number_of(std::ranges::min_element(of_group, {}, distance)), own.weight});
  }
}

const LocalRays::Densities& LocalRays::at(const ProfilePlace& place) {
  if (!gas_varies_ || std::exchange(place_, place) == place) {
    return densities_;
  }
  const Case& local = local_.at(place);
  std::ranges::fill(densities_, PerSpecies<double>{});
  for_each_index({local.group_count(), kind_count, local.flavors}, [&](const Index3& index) {
    const auto [group, kind, flavor] = index;
    const Species& species = local.groups[group].species[kind][flavor];
    Spread& spread = spreads_[group][kind][flavor];
    if (species.density_per_cm3 == 0) {
      return;
    }
    if (spread.flux_factor != species.flux_factor) {
      lay_out(group, local.groups[group], species, spread);
    }
    for (const auto& [ray, share] : spread.shares) {
      densities_[ray][kind][flavor] += species.density_per_cm3 * share;
    }
  });
  return densities_;
}

double meeting_self_rate_per_s(const Case& setup) {
  if (self_coupling_per_s(setup) == 0) {
    return 0;
  }
  std::map<std::pair<int, Vector3>, double> on_rays;  // by group and velocity
  std::vector<std::array<double, kind_count>> emitted(setup.group_count());
  for (Case& local : telling_cases(setup)) {
    local.pic = {};
    for (const Ray& ray : make_rays(local).rays) {
      // Collisions change the eigenvalues, but raise none above the largest that is there.
      const auto& [rho, rho_bar] = ray.density_per_cm3;
      double& most = on_rays[{ray.group, ray.direction.velocity}];
      most =
          std::max(most, setup.has_collisions() ? std::ranges::max(rho) + std::ranges::max(rho_bar)
                                                : lasting_spread_per_cm3(setup, ray));
    }
    for_each_index({setup.group_count(), kind_count, setup.flavors}, [&](const Index3& index) {
      const auto [group, kind, flavor] = index;
      const Species& species = local.groups[group].species[kind][flavor];
      if (species.absorption_per_cm > 0) {
        emitted[group][kind] = std::max(emitted[group][kind], species.equilibrium_per_cm3());
      }
    });
  }
  double carried_per_cm3 = 0;
  for (const auto& [ray, most] : on_rays) {
    carried_per_cm3 += most;
  }
  double emitted_per_cm3 = 0;
  for (const auto& kinds : emitted) {
    emitted_per_cm3 += kinds[neutrino] + kinds[antineutrino];
  }
  return 2 * self_coupling_per_s(setup) * std::max(carried_per_cm3, emitted_per_cm3) /
         setup.density_scale_per_cm3();  // 1 − v·v′ ≤ 2
}

}  // namespace moa
