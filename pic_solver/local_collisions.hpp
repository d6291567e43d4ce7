#pragma once

#include "pic_solver/opacity_fields.hpp"
#include "pic_solver/ray_motion.hpp"

namespace moa::pic {

/// Collisions that vary in space, or that end at open faces.
///
/// A particle absorbs and emits with the rates at its own position, and one that has just entered
/// only for the time since then. Both make a step second-order accurate. It then scatters with the
/// rate of its home cell, among the particles of that cell, as in collision_step.hpp.
template <class Real>
class LocalCollisions {
 public:
  /// All arguments must outlive it.
  LocalCollisions(const Plan& plan, const Block& lattice, const RayMotion& motion);

  /// For particles that are where they belong at `time_s`. Unless `point` is `before`, they have
  /// just taken a step from `earlier_s`. The tally counts only the cells of the domain.
  void apply(Particles<Real>& particles, double earlier_s, double time_s, double step_s,
             SplitPoint point, EmissionTally& tally);

 private:
  /// The particles of a ray that have entered along one axis in the last step.
  struct Entered {
    int layer = -1;         // their local index, if there are any
    double step_share = 1;  // for which they have been inside
  };

  struct RayState {
    Vector3 offset;
    std::array<Entered, 3> entered;  // by storage axis
  };

  /// What decays by these factors, for each flavor, decays by their geometric mean in a coherence.
  void fill_in_coherences(ParticleRun& factors, int count) const;
  [[nodiscard]] ParticleRun decays_in_cells(OpacityFields::Quantity rate, int group,
                                            const RunPlace& place) const;
  [[nodiscard]] RunValues interpolated(const double* values, const Vector3& offset,
                                       int count) const;
  [[nodiscard]] RunValues extra_time_s(const RayState& ray, const RunPlace& place) const;
  void absorb(int ray, const RunPlace& place, const ParticleRun& decays, ParticleRun& rho,
              RunValues& emitted) const;
  void collide(Particles<Real>& particles, int group, const RunPlace& place,
               RunValues& emitted) const;

  const Plan& plan_;
  const Block& lattice_;
  const RayMotion& motion_;
  int flavors_;
  OpacityFields opacities_;
  std::vector<RayState> rays_;
  double step_s_ = 0;
  double span_s_ = 0;  // half of that, or between two steps the whole
};

}  // namespace moa::pic
