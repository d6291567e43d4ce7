#include "pic_solver/collision_factors.hpp"

namespace moa::pic {

CollisionFactors::CollisionFactors(const Problem& problem)
    : flavors_(problem.setup.flavors),
      scale_per_cm3_(problem.setup.density_scale_per_cm3()),
      rates_(problem.background.collisions) {}

const std::vector<Decays>& CollisionFactors::decays(double step_s, SplitPoint point) {
  Kept& kept = kept_[static_cast<int>(point)];
  if (kept.step_s == step_s) {
    return kept.decays;
  }
  kept.step_s = step_s;
  kept.decays.resize(rates_.size() / kind_count);
  for (std::size_t group = 0; group < kept.decays.size(); ++group) {
    for (int kind = 0; kind < kind_count; ++kind) {
      const CollisionRates& rates = rates_[group * kind_count + kind];
      for (int c = 0; c < flavors_ * flavors_; ++c) {
        const double depth = rates.absorption_per_s[c] * step_s;
        const double left = c < flavors_ ? even_decay(depth, point) : driven_decay(depth, point);
        kept.decays[group][kind][c] = {left,
                                       left * even_decay(rates.scattering_per_s[c] * step_s, point),
                                       rates.equilibrium_per_cm3[c] / scale_per_cm3_};
      }
    }
  }
  return kept.decays;
}

}  // namespace moa::pic
