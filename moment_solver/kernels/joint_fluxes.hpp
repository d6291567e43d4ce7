// The fluxes of both kinds through a row of faces, for the joint closure.
//
// With signals at ±c the doubled flux of F is P_L + P_R + F_L − F_R. The traceless part of P is
// linear, so one map of the sum of the two sides gives it.
#pragma once

#include "moment_solver/closures/joint_map.hpp"
#include "moment_solver/closures/linearized_closure.hpp"
#include "moment_solver/kernels/face_row.hpp"

namespace moa::moment {

template <class V, int Flavors>
class JointFluxes {
 public:
  MOA_KERNEL static void find(const KernelSetup& setup, const FaceRow<V>& faces) {
    const JointFluxes fluxes(setup, faces);
    for (int k = 0; k < fluxes.row_.faces; k += lanes<V>) {
      fluxes.find_diagonal(k);
#pragma GCC unroll 1
      for (int c = Flavors; c < size; ++c) {
        const std::ptrdiff_t at = c * fluxes.row_.pitch + k;
        fluxes.store(at, fluxes.mapped(fluxes.both_sides(at)));
      }
    }
  }

 private:
  using Real = typename V::value_type;
  using Sums = std::array<V, joint_moment_count>;
  using Pressures = std::array<std::array<V, 3>, kind_count>;  // P^{axis, j} of both sides together
  static constexpr std::ptrdiff_t size = std::ptrdiff_t{Flavors} * Flavors;

  MOA_INLINE JointFluxes(const KernelSetup& setup, const FaceRow<V>& row)
      : row_(row), axis_(setup.axis[row.storage_axis]), moment_pitch_(size * row.pitch) {
    const auto& table = setup.joint_maps[row.species / kind_count].template weights<Real>();
    for_each_pressure([&](int kind, int j)
                          MOA_LAMBDA { weights_[kind][j] = table[kind][tensor_index(axis_, j)]; });
  }

  template <class Visit>
  MOA_INLINE static void for_each_pressure(Visit&& visit) {
    unroll<kind_count>([&](int kind)
                           MOA_LAMBDA { unroll<3>([&](int j) MOA_LAMBDA { visit(kind, j); }); });
  }

  [[nodiscard]] MOA_INLINE Sums both_sides(std::ptrdiff_t at) const {
    Sums sums;
    unroll<joint_moment_count>([&](int i) MOA_LAMBDA {
      sums[i] = simd::load(row_.left + at + i * moment_pitch_) +
                simd::load(row_.right + at + i * moment_pitch_);
    });
    return sums;
  }

  [[nodiscard]] MOA_INLINE Pressures mapped(const Sums& sums) const {
    Pressures p;
    for_each_pressure([&](int kind, int j)
                          MOA_LAMBDA { p[kind][j] = weighted_sum(weights_[kind][j], sums); });
    return p;
  }

  /// The fluxes of one component of both kinds.
  MOA_INLINE void store(std::ptrdiff_t first, const Pressures& p) const {
    unroll<kind_count>([&](int kind) MOA_LAMBDA {
      const std::ptrdiff_t density = first + moment_pitch_ * 4 * kind;
      const std::ptrdiff_t normal_flux = density + (1 + axis_) * moment_pitch_;
      const V carried = simd::load(row_.left + normal_flux) + simd::load(row_.right + normal_flux);
      unroll<4>([&](auto m) MOA_LAMBDA {
        const std::ptrdiff_t at = density + m * moment_pitch_;
        const V jump = simd::load(row_.left + at) - simd::load(row_.right + at);
        simd::store(row_.flux + at, jump + (m == 0 ? carried : p[kind][std::max(m - 1, 0)]));
      });
    });
  }

  /// The classical closure of the flavor traces.
  [[nodiscard]] MOA_INLINE Pressures traces_of_pressure(int k) const {
    const Places places{0, moment_pitch_, 2 * moment_pitch_, 3 * moment_pitch_};
    Pressures p;
    for_each_pressure([&](int kind, int j) MOA_LAMBDA { p[kind][j] = V(0.0); });
    unroll<kind_count>([&](int kind) MOA_LAMBDA {
      for (const Real* side : {row_.left, row_.right}) {
        const std::array<V, 4> traced =
            load_traces<V, Flavors>(side + moment_pitch_ * 4 * kind + k, places, row_.pitch);
        const ClassicalLobe<V> lobe(traced);
        const V streaming = lobe.curvature * traced[0];
        const V along = streaming * (axis_ == 0 ? lobe.f[0] : lobe.f[axis_ == 1 ? 1 : 2]);
        const V isotropic = (traced[0] - streaming * lobe.squared) * V(1.0 / 3);
        unroll<3>([&](int j) MOA_LAMBDA {
          p[kind][j] = p[kind][j] + along * lobe.f[j] + (j == axis_ ? isotropic : V(0.0));
        });
      }
    });
    return p;
  }

  /// The map gives each P_aa − P_ee, and the trace then gives P_ee.
  MOA_INLINE void find_diagonal(int k) const {
    Pressures electron = traces_of_pressure(k);
    const Sums of_electrons = both_sides(k);
    std::array<Pressures, Flavors - 1> excess;
    unroll<Flavors - 1>([&](int a) MOA_LAMBDA {
      Sums sums = both_sides((a + 1) * row_.pitch + k);
      unroll<joint_moment_count>([&](int i) MOA_LAMBDA { sums[i] = sums[i] - of_electrons[i]; });
      excess[a] = mapped(sums);
    });
    for_each_pressure([&](int kind, int j) MOA_LAMBDA {
      V& own = electron[kind][j];
      unroll<Flavors - 1>([&](int a) MOA_LAMBDA { own = own - excess[a][kind][j]; });
      own = own * V(1.0 / Flavors);
      unroll<Flavors - 1>([&](int a) MOA_LAMBDA { excess[a][kind][j] = excess[a][kind][j] + own; });
    });
    store(k, electron);
    unroll<Flavors - 1>([&](int a) MOA_LAMBDA { store((a + 1) * row_.pitch + k, excess[a]); });
  }

  FaceRow<V> row_;
  int axis_;
  std::ptrdiff_t moment_pitch_;
  std::array<std::array<JointWeights<Real>, 3>, kind_count> weights_;
};

}  // namespace moa::moment
