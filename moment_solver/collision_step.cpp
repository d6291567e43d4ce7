#include "moment_solver/collision_step.hpp"

#include "core/base/constants.hpp"

namespace moa::moment {

CollisionStep::CollisionStep(const Problem& problem, const Block& block, const Layout& layout)
    : block_(block),
      layout_(layout),
      flavors_(problem.setup.flavors),
      scale_per_cm3_(problem.setup.density_scale_per_cm3()),
      rates_(problem.background.collisions) {}

template <class Real>
void CollisionStep::apply(const std::vector<Real*>& state, double step_s, SplitPoint point,
                          EmissionTally& tally) {
  const int size = flavors_ * flavors_;
  std::vector<std::array<PackedMatrix, 2>> kept(rates_.size());  // of N and of F
  for (std::size_t s = 0; s < rates_.size(); ++s) {
    for (int c = 0; c < size; ++c) {
      const double depth = rates_[s].absorption_per_s[c] * step_s;
      // Only collisions may change the number, so the diagonal of N has no drive factor.
      kept[s][0][c] = c < flavors_ ? even_decay(depth, point) : driven_decay(depth, point);
      kept[s][1][c] = driven_decay(depth + rates_[s].scattering_per_s[c] * step_s, point);
    }
  }
  const Index3 order = block_.grid.storage_order();
  const Index3 cells = to_storage(order, block_.cells);
  const int rows = cells[0] * cells[1];
#pragma omp parallel for schedule(static) if (rows > 1)
  for (int row = 0; row < rows; ++row) {
    const Index3 first{row / cells[1], row % cells[1], 0};
    double* emitted = tally.row(first[0], first[1]);
    for (std::size_t s = 0; s < rates_.size(); ++s) {
      Real* values = state[s] + layout_.offset(from_storage(order, first));
      for (int m = 0; m < 4; ++m) {
        for (int c = 0; c < size; ++c, values += layout_.component_stride) {
          const double factor = kept[s][m == 0 ? 0 : 1][c];
          if (m > 0 || c >= flavors_) {  // Fluxes and coherences decay to zero.
#pragma omp simd
            for (int k = 0; k < cells[2]; ++k) {
              values[k] = static_cast<Real>(factor * values[k]);
            }
          } else if (factor < 1) {
            const double equilibrium = rates_[s].equilibrium_per_cm3[c] / scale_per_cm3_;
            for (int k = 0; k < cells[2]; ++k) {
              // The tally takes the change as it is stored, so round-off loses no neutrinos.
              const double before = values[k];
              values[k] = static_cast<Real>(before + (1 - factor) * (equilibrium - before));
              emitted[k] += scale_per_cm3_ * (values[k] - before);
            }
          }
        }
      }
    }
  }
}

template void CollisionStep::apply(const std::vector<double*>&, double, SplitPoint, EmissionTally&);
template void CollisionStep::apply(const std::vector<float*>&, double, SplitPoint, EmissionTally&);

std::vector<Opaqueness> CollisionStep::opaqueness(double step_s) const {
  const Vector3 spacing_cm = to_storage<double>(
      block_.grid.storage_order(),
      {block_.grid.spacing_cm(0), block_.grid.spacing_cm(1), block_.grid.spacing_cm(2)});
  std::vector<Opaqueness> all(rates_.size());
  for (std::size_t s = 0; s < rates_.size(); ++s) {
    for (int c = 0; c < flavors_ * flavors_; ++c) {
      const double absorption = rates_[s].absorption_per_s[c];
      const double total = absorption + rates_[s].scattering_per_s[c];
      all[s].drive[0][c] = c < flavors_ ? 1 : drive_factor(absorption * step_s);
      all[s].drive[1][c] = drive_factor(total * step_s);
      for (int axis = 0; axis < 3; ++axis) {
        const double optical_depth = total * spacing_cm[axis] / constants::light_speed_cm_per_s;
        all[s].dissipation[axis][c] = 1 / std::max(1.0, optical_depth);
      }
    }
  }
  return all;
}

}  // namespace moa::moment
