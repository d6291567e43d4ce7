#include "pic_solver/collision_step.hpp"

namespace moa::pic {

template <class Real>
CollisionStep<Real>::CollisionStep(const Plan& plan, const Block& block)
    : plan_(plan),
      block_(block),
      flavors_(plan.setup.flavors),
      scale_per_cm3_(plan.setup.density_scale_per_cm3()),
      factors_(plan) {}

template <class Real>
void CollisionStep<Real>::collide(Particles<Real>& particles, RayRange rays, const Decays& decays,
                                  const RunPlace& place, double* emitted) const {
  const int size = flavors_ * flavors_;
  const auto for_components = [&](const auto& work) {
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int c = 0; c < size; ++c) {
        work(kind, c);
      }
    }
  };
  ParticleRun run{};
  ParticleRun shared{};  // N at first, and then what the rays share isotropically
  for (int r = rays.begin; r < rays.end; ++r) {
    unpack_run(particles, r, place, run);
    for_components([&](int kind, int c) {
#pragma omp simd
      for (int k = 0; k < place.count; ++k) {
        shared[kind][c][k] += run[kind][c][k];
      }
    });
  }
  for_components([&](int kind, int c) {
    const Decay& decay = decays[kind][c];
    for (int k = 0; k < place.count; ++k) {
      double& value = shared[kind][c][k];
      if (c < flavors_) {
        emitted[k] += scale_per_cm3_ * (1 - decay.isotropic) * (decay.equilibrium - value);
      }
      value =
          (decay.isotropic - decay.anisotropic) * value + (1 - decay.isotropic) * decay.equilibrium;
    }
  });
  for (int r = rays.begin; r < rays.end; ++r) {
    unpack_run(particles, r, place, run);
    const double share = plan_.rays[r].isotropic_share;
    for_components([&](int kind, int c) {
      const double kept = decays[kind][c].anisotropic;
#pragma omp simd
      for (int k = 0; k < place.count; ++k) {
        run[kind][c][k] = kept * run[kind][c][k] + share * shared[kind][c][k];
      }
    });
    pack_run(run, r, place, particles);
  }
}

template <class Real>
void CollisionStep<Real>::apply(Particles<Real>& particles, double step_s, SplitPoint point,
                                EmissionTally& tally) {
  const std::vector<Decays>& decays = factors_.decays(step_s, point);
  for_each_run(block_, [&](const RunPlace& place) {
    const Index3& first = place.in_storage;
    for (int group = 0; group < plan_.setup.group_count(); ++group) {
      collide(particles, plan_.rays_of(group), decays[group], place,
              tally.row(first[0], first[1]) + first[2]);
    }
  });
}

template class CollisionStep<double>;
template class CollisionStep<float>;

}  // namespace moa::pic
