// What advection does at an open face. The state outside takes the place of the reconstructed one,
// so the flux there is that of the Riemann problem between the two sides. Its N is then counted.
#pragma once

#include "moment_solver/kernels/face_row.hpp"

namespace moa::moment {

template <class V, int Flavors>
class FaceCrossings {
 public:
  using Real = typename V::value_type;

  /// `row` holds the lower faces of the cells from `first` on, along its storage axis.
  MOA_KERNEL static void put_outside(const KernelSetup& setup, const AdvectionStage<Real>& stage,
                                     const FaceRow<V>& row, const Index3& first, Real* left,
                                     Real* right) {
    for_each_open(setup, stage, row, first,
                  [&](const FaceArrays<Real>& face, int side, const Span& span) MOA_LAMBDA {
                    Real* to = (side == 0 ? left : right) + span.in_row;
                    const Real* from =
                        face.outside + span.in_face + face.size * variables * stage.species;
                    for (int i = 0; i < kinds_in_stage(setup) * variables; ++i) {
                      for (int k = 0; k < span.count; ++k) {
                        to[i * row.pitch + k] = from[i * face.size + k];
                      }
                    }
                  });
  }

  MOA_KERNEL static void count(const KernelSetup& setup, const AdvectionStage<Real>& stage,
                               const FaceRow<V>& row, const Index3& first) {
    // The fluxes are stored doubled.
    const double weight = stage.step_weight * stage.courant[row.storage_axis] / 2;
    for_each_open(setup, stage, row, first,
                  [&](const FaceArrays<Real>& face, int /*side*/, const Span& span) MOA_LAMBDA {
                    for (int kind = 0; kind < kinds_in_stage(setup); ++kind) {
                      for (int a = 0; a < Flavors; ++a) {
                        const Real* flux =
                            row.flux + (kind * variables + a) * row.pitch + span.in_row;
                        double* sums = face.crossed + span.in_face +
                                       ((stage.species + kind) * Flavors + a) * face.size;
                        for (int k = 0; k < span.count; ++k) {
                          sums[k] += weight * flux[k];
                        }
                      }
                    }
                  });
  }

 private:
  static constexpr int variables = 4 * Flavors * Flavors;

  /// The faces of a row that lie on an open face: all of them, or along the row only one.
  struct Span {
    std::ptrdiff_t in_row;
    std::ptrdiff_t in_face;
    int count;
  };

  template <class Visit>
  MOA_INLINE static void for_each_open(const KernelSetup& setup, const AdvectionStage<Real>& stage,
                                       const FaceRow<V>& row, const Index3& first, Visit&& visit) {
    const int axis = row.storage_axis;
    for (int side = 0; side < 2; ++side) {
      const FaceArrays<Real>& face = (*stage.faces)[axis][side];
      const int ahead = side * setup.cells[axis] - first[axis];
      if (face.outside != nullptr && ahead >= 0 && ahead < (axis == 2 ? row.faces : 1)) {
        visit(
            face, side,
            Span{ahead,
                 first[0] * face.stride[0] + first[1] * face.stride[1] + first[2] * face.stride[2],
                 axis == 2 ? 1 : row.faces});
      }
    }
  }
};

}  // namespace moa::moment
