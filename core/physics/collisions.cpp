#include "core/physics/collisions.hpp"

#include <cmath>
#include <numeric>

#include "core/base/constants.hpp"

namespace moa {

std::vector<CollisionRates> collision_rates(const Case& setup) {
  std::vector<CollisionRates> all;
  for (const EnergyGroup& group : setup.groups) {
    for (const auto& species : group.species) {
      CollisionRates& rates = all.emplace_back();
      const auto set = [&](int component, const Species& a, const Species& b) {
        constexpr double half_c = constants::light_speed_cm_per_s / 2;
        rates.absorption_per_s[component] = half_c * (a.absorption_per_cm + b.absorption_per_cm);
        rates.scattering_per_s[component] = half_c * (a.scattering_per_cm + b.scattering_per_cm);
      };
      for (int a = 0; a < setup.flavors; ++a) {
        set(a, species[a], species[a]);
        rates.equilibrium_per_cm3[a] = species[a].equilibrium_per_cm3();
      }
      for (int pair = 0; pair < pair_count(setup.flavors); ++pair) {
        set(real_index(setup.flavors, pair), species[pair_row(pair)], species[pair_column(pair)]);
        set(imag_index(setup.flavors, pair), species[pair_row(pair)], species[pair_column(pair)]);
      }
    }
  }
  return all;
}

double even_decay(double depth, SplitPoint point) {
  return std::exp(point == SplitPoint::between ? -depth : -depth / 2);
}

double driven_decay(double depth, SplitPoint point) {
  const double whole = std::exp(-depth);
  if (point == SplitPoint::between) {
    return whole;
  }
  return point == SplitPoint::before ? driven_decay_before(whole) : driven_decay_after(whole);
}

double drive_factor(double depth) { return depth < 1e-8 ? 1 : std::tanh(depth / 2) / (depth / 2); }

EmissionTally::EmissionTally(const Block& block)
    : cells_(to_storage(block.grid.storage_order(), block.cells)),
      layout_{
          .stride = from_storage<std::ptrdiff_t>(
              block.grid.storage_order(), {std::ptrdiff_t{cells_[1]} * cells_[2], cells_[2], 1})},
      values_(block.cell_count()) {}

double EmissionTally::sum() const {
  return static_cast<double>(std::accumulate(values_.begin(), values_.end(), 0.0L));
}

}  // namespace moa
