#pragma once

#include "pic_solver/collision_factors.hpp"
#include "pic_solver/particle_runs.hpp"
#include "pic_solver/plan.hpp"

namespace moa::pic {

/// Collisions that are the same in all cells of a periodic lattice.
///
/// Scattering takes ⟨ρ⟩ from the particles with the same home cell. That conserves number, needs no
/// neighbour, and smears a third as much as a deposit and a gather of order 2 would.
template <class Real>
class CollisionStep {
 public:
  CollisionStep(const Plan& plan, const Block& block);

  void apply(Particles<Real>& particles, double step_s, SplitPoint point, EmissionTally& tally);

 private:
  void collide(Particles<Real>& particles, RayRange rays, const Decays& decays,
               const RunPlace& place, double* emitted) const;

  const Plan& plan_;
  const Block& block_;
  int flavors_;
  double scale_per_cm3_;
  CollisionFactors factors_;
};

}  // namespace moa::pic
