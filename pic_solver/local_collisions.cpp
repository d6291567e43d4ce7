#include "pic_solver/local_collisions.hpp"

#include "pic_solver/lattice_cells.hpp"

namespace moa::pic {

template <class Real>
LocalCollisions<Real>::LocalCollisions(const Plan& plan, const Block& lattice,
                                       const RayMotion& motion)
    : plan_(plan),
      lattice_(lattice),
      motion_(motion),
      flavors_(plan.setup.flavors),
      opacities_(plan, lattice),
      rays_(plan.rays.size()) {}

template <class Real>
void LocalCollisions<Real>::fill_in_coherences(ParticleRun& factors, int count) const {
  for (auto& of_kind : factors) {
    for (int pair = 0; pair < pair_count(flavors_); ++pair) {
      const RunValues& a = of_kind[pair_row(pair)];
      const RunValues& b = of_kind[pair_column(pair)];
      RunValues& real = of_kind[real_index(flavors_, pair)];
      RunValues& imaginary = of_kind[imag_index(flavors_, pair)];
#pragma omp simd
      for (int k = 0; k < count; ++k) {
        real[k] = imaginary[k] = std::sqrt(a[k] * b[k]);
      }
    }
  }
}

template <class Real>
ParticleRun LocalCollisions<Real>::decays_in_cells(OpacityFields::Quantity rate, int group,
                                                   const RunPlace& place) const {
  ParticleRun decays{};
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int a = 0; a < flavors_; ++a) {
      const double* rate_per_s = opacities_.values(rate, group * kind_count + kind, a, place);
      for (int k = 0; k < place.count; ++k) {
        decays[kind][a][k] = rate_per_s[k] > 0 ? std::exp(-rate_per_s[k] * span_s_) : 1;
      }
    }
  }
  fill_in_coherences(decays, place.count);
  return decays;
}

/// How much the values at the particles exceed those of their cells.
template <class Real>
RunValues LocalCollisions<Real>::interpolated(const double* values, const Vector3& offset,
                                              int count) const {
  RunValues excess{};
  for (const int axis : opacities_.axes()) {
    values += opacities_.slope_stride();
    const double distance = offset[axis];
#pragma omp simd
    for (int k = 0; k < count; ++k) {
      excess[k] += distance * values[k];
    }
  }
  return excess;
}

/// The others have had half of the last step's collisions before it, and get the other half now. A
/// particle that has entered within that step has had none, and needs its own share of the whole.
template <class Real>
RunValues LocalCollisions<Real>::extra_time_s(const RayState& ray, const RunPlace& place) const {
  constexpr double not_new = 2;
  double share = not_new;
  for (int axis = 0; axis < 2; ++axis) {
    if (ray.entered[axis].layer == place.in_storage[axis]) {
      share = std::min(share, ray.entered[axis].step_share);
    }
  }
  RunValues extra_s;
  extra_s.fill(share == not_new ? 0 : (share - 0.5) * step_s_);
  const Entered& along = ray.entered[2];
  if (const int k = along.layer - place.in_storage[2]; k >= 0 && k < place.count) {
    extra_s[k] = (std::min(share, along.step_share) - 0.5) * step_s_;
  }
  return extra_s;
}

/// ρ → ρ_eq + (ρ − ρ_eq) exp(−depth), with the exponential expanded about the cell's own depth.
template <class Real>
void LocalCollisions<Real>::absorb(int ray, const RunPlace& place, const ParticleRun& decays,
                                   ParticleRun& rho, RunValues& emitted) const {
  const RayState& state = rays_[ray];
  const RunValues extra_s = extra_time_s(state, place);
  const double share = plan_.rays[ray].isotropic_share;
  const double span_s = span_s_;
  const int count = place.count;
  ParticleRun left;
  for (int kind = 0; kind < kind_count; ++kind) {
    const int species = plan_.rays[ray].group * kind_count + kind;
    for (int a = 0; a < flavors_; ++a) {
      const double* rate_per_s = opacities_.values(OpacityFields::absorption, species, a, place);
      const double* level = opacities_.values(OpacityFields::equilibrium, species, a, place);
      const RunValues more_per_s = interpolated(rate_per_s, state.offset, count);
      const RunValues higher = interpolated(level, state.offset, count);
#pragma omp simd
      for (int k = 0; k < count; ++k) {
        const double more_depth = more_per_s[k] * span_s + rate_per_s[k] * extra_s[k];
        const double estimate = decays[kind][a][k] * (1 - more_depth);
        const double at_most_all = estimate < 1 ? estimate : 1;
        const double kept = at_most_all > 0 ? at_most_all : 0;
        const double equilibrium = level[k] + higher[k];
        const double gain =
            (1 - kept) * (share * (equilibrium > 0 ? equilibrium : 0) - rho[kind][a][k]);
        left[kind][a][k] = kept;
        rho[kind][a][k] += gain;
        emitted[k] += gain;
      }
    }
  }
  fill_in_coherences(left, count);
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int c = flavors_; c < flavors_ * flavors_; ++c) {
#pragma omp simd
      for (int k = 0; k < count; ++k) {
        rho[kind][c][k] *= left[kind][c][k];
      }
    }
  }
}

template <class Real>
void LocalCollisions<Real>::collide(Particles<Real>& particles, int group, const RunPlace& place,
                                    RunValues& emitted) const {
  const RayRange rays = plan_.rays_of(group);
  const bool absorbs = opacities_.acts(OpacityFields::absorption, group, place);
  const bool scatters = opacities_.acts(OpacityFields::scattering, group, place);
  if (!absorbs && !scatters) {
    return;
  }
  const auto for_each_value = [&](const auto& work) {
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int c = 0; c < flavors_ * flavors_; ++c) {
#pragma omp simd
        for (int k = 0; k < place.count; ++k) {
          work(kind, c, k);
        }
      }
    }
  };
  const ParticleRun decays = decays_in_cells(OpacityFields::absorption, group, place);
  ParticleRun rho{};
  ParticleRun density{};
  for (int ray = rays.begin; ray < rays.end; ++ray) {
    unpack_run(particles, ray, place, rho);
    if (absorbs) {
      absorb(ray, place, decays, rho, emitted);
      pack_run(rho, ray, place, particles);
    }
    if (scatters) {
      for_each_value([&](int kind, int c, int k) { density[kind][c][k] += rho[kind][c][k]; });
    }
  }
  if (!scatters) {
    return;
  }
  const ParticleRun kept = decays_in_cells(OpacityFields::scattering, group, place);
  for_each_value([&](int kind, int c, int k) { density[kind][c][k] *= 1 - kept[kind][c][k]; });
  for (int ray = rays.begin; ray < rays.end; ++ray) {
    unpack_run(particles, ray, place, rho);
    const double share = plan_.rays[ray].isotropic_share;
    for_each_value([&](int kind, int c, int k) {
      rho[kind][c][k] = kept[kind][c][k] * rho[kind][c][k] + share * density[kind][c][k];
    });
    pack_run(rho, ray, place, particles);
  }
}

template <class Real>
void LocalCollisions<Real>::apply(Particles<Real>& particles, double earlier_s, double time_s,
                                  double step_s, SplitPoint point, EmissionTally& tally) {
  step_s_ = step_s;
  span_s_ = point == SplitPoint::between ? step_s : step_s / 2;
  const Index3 order = lattice_.grid.storage_order();
  for (int ray = 0; ray < std::ssize(rays_); ++ray) {
    const RayProgress now = motion_.progress(ray, time_s);
    const Index3 earlier = motion_.progress(ray, earlier_s).home;
    rays_[ray] = {now.offset, {}};
    for (int i = 0; i < 3; ++i) {
      const int axis = order[i];
      const int move = now.home[axis] - earlier[axis];
      if (lattice_.margin[axis] > 0 && move != 0) {
        const double cells_in_step = std::abs(motion_.cells_per_s(ray)[axis]) * step_s;
        rays_[ray].entered[i] = {layer_at_depth(lattice_, 2 * axis + (move > 0 ? 0 : 1), 0),
                                 std::min(1.0, (0.5 + move * now.offset[axis]) / cells_in_step)};
      }
    }
  }
  const double scale_per_cm3 = plan_.setup.density_scale_per_cm3();
  for_each_run(lattice_, [&](const RunPlace& place) {
    RunValues emitted{};
    for (int group = 0; group < plan_.setup.group_count(); ++group) {
      collide(particles, group, place, emitted);
    }
    double* const sums = tally.row(place.in_storage[0], place.in_storage[1]) + place.in_storage[2];
    Index3 cell = place.first;
    for (int k = 0; k < place.count; ++k, ++cell[order[2]]) {
      sums[k] += is_inside(lattice_, cell) ? scale_per_cm3 * emitted[k] : 0;
    }
  });
}

template class LocalCollisions<double>;
template class LocalCollisions<float>;

}  // namespace moa::pic
