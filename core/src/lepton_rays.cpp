#include "core/lepton_rays.hpp"

#include <map>

#include "core/hamiltonian.hpp"

namespace moa {

LeptonRays::LeptonRays(const Case& setup, const std::vector<Ray>& rays, int pair) {
  const double coupling_cm3_per_s = self_coupling_per_s(setup) / setup.density_scale_per_cm3();
  std::map<Vector3, double> by_direction;
  for (const Ray& ray : rays) {
    const Vector3 leptons = ray.density_per_cm3[neutrino] - ray.density_per_cm3[antineutrino];
    by_direction[ray.direction.velocity] +=
        coupling_cm3_per_s * (leptons[pair_row(pair)] - leptons[pair_column(pair)]);
  }
  for (const auto& [velocity, g] : by_direction) {
    net_.add(g, velocity);
    absolute_.add(std::abs(g), velocity);
    (g > 0 ? positive_ : negative_).add(std::abs(g), velocity);
  }
}

std::optional<Vector3> LeptonRays::shallow_side_velocity() const {
  constexpr double round_off = 1e-9;
  const Sums& shallow = positive_.density < negative_.density ? positive_ : negative_;
  if (shallow.density <= round_off * absolute_.density) {
    return std::nullopt;
  }
  return (1 / shallow.density) * shallow.flux;
}

}  // namespace moa
