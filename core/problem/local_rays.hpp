// The rays of a case whose gas may vary in space, and what they carry at each place.
#pragma once

#include <span>

#include "core/physics/rays.hpp"
#include "core/problem/local_case.hpp"

namespace moa {

/// `make_rays`, with a ray for whatever any cell or face of the grid holds. Where the gas varies,
/// the rays' own densities mean nothing. Throws InputError.
RaySet rays_on_grid(const Case& setup, const Grid& grid);

/// The initial densities on those rays.
class LocalRays {
 public:
  using Densities = std::vector<PerSpecies<double>>;  // of each ray, in cm⁻³

  /// The rays must outlive it.
  LocalRays(const Case& setup, std::span<const Ray> rays);

  /// The result changes with the next call. That is quick if no flux factor has changed.
  const Densities& at(const ProfilePlace& place);

 private:
  struct Share {
    std::size_t ray;
    double share;
  };

  /// Of one species.
  struct Spread {
    std::optional<Vector3> flux_factor;
    std::vector<Share> shares;
  };

  void lay_out(int group, const EnergyGroup& gas, const Species& species, Spread& spread) const;

  bool gas_varies_;
  LocalCase local_;
  std::span<const Ray> rays_;
  std::vector<Direction> directions_;
  std::vector<PerSpecies<Spread>> spreads_;  // of each group
  std::optional<ProfilePlace> place_;
  Densities densities_;
};

/// A bound on the difference between the eigenvalues of H_E − v·H_F, for a gas that is not uniform
/// or does not stay so. Neutrinos from different places can meet, so each direction counts with the
/// most that it carries anywhere.
double meeting_self_rate_per_s(const Case& setup);

}  // namespace moa
