// The fluxes through a row of faces for a closure that has to be called: a looped one or a plug-in.
#pragma once

#include "moment_solver/kernels/face_row.hpp"
#include "moment_solver/kernels/rows.hpp"

namespace moa::moment {

template <class V, int Flavors>
class CalledFluxes {
 public:
  using Real = typename V::value_type;

  MOA_KERNEL static void find(const KernelSetup& setup, const FaceRow<V>& row) {
    FaceQueue<Real>* queue = row.queue;
    const int kinds = kinds_in_stage(setup);
    if (queue != nullptr && queue->gathering) {
      gather(row.left, kinds, row, *queue);
      gather(row.right, kinds, row, *queue);
      return;
    }
    for (int kind = 0; kind < kinds; ++kind) {
      if (queue != nullptr) {
        const Real* left = queue->pressures + kind * pressure_rows * queue->stride + queue->count;
        combine(setup, of_kind<Flavors>(row, kind), {left, left + row.faces, queue->stride});
      } else {
        Real* right = row.spare + pressure_rows * row.pitch;
        close(setup, row.species, kind, {row.faces, row.pitch, row.left, nullptr, row.spare});
        close(setup, row.species, kind, {row.faces, row.pitch, row.right, nullptr, right});
        combine(setup, of_kind<Flavors>(row, kind), {row.spare, right, row.pitch});
      }
    }
    if (queue != nullptr) {
      queue->count += 2 * row.faces;
    }
  }

  /// Finds the pressures of all that has been gathered, in calls of about equal size.
  MOA_INLINE static void close_queue(const KernelSetup& setup, int species,
                                     FaceQueue<Real>& queue) {
    const int calls = std::max(1, queue.count / setup.cells_per_call);
    const int share = (queue.count + calls - 1) / calls;
    for (int first = 0; first < queue.count; first += share) {
      for (int kind = 0; kind < kinds_in_stage(setup); ++kind) {
        close(setup, species, kind,
              {std::min(share, queue.count - first), queue.stride, queue.states + first, nullptr,
               queue.pressures + kind * pressure_rows * queue.stride + first});
      }
    }
    queue.count = 0;
    queue.gathering = false;
  }

 private:
  static constexpr std::ptrdiff_t size = std::ptrdiff_t{Flavors} * Flavors;
  static constexpr std::ptrdiff_t variables = 4 * size;
  static constexpr std::ptrdiff_t pressure_rows = 6 * size;

  struct FacePressures {
    const Real* left;
    const Real* right;
    std::ptrdiff_t stride;
  };

  /// `cells.own` holds all kinds of the stage, one after the other.
  MOA_INLINE static void close(const KernelSetup& setup, int first_species, int kind,
                               ClosureCells<Real> cells) {
    if (setup.sees_both_kinds) {
      cells.other = cells.own + (1 - kind) * variables * cells.stride;
    }
    cells.own += kind * variables * cells.stride;
    call_closure<V, Flavors>(setup, first_species + kind, cells);
  }

  MOA_INLINE static void gather(const Real* from, int kinds, const FaceRow<V>& row,
                                FaceQueue<Real>& queue) {
    copy_rows<V>(from, row.pitch, queue.states + queue.count, queue.stride, kinds * variables,
                 row.faces);
    queue.count += row.faces;
  }

  MOA_KERNEL static void combine(const KernelSetup& setup, const FaceRow<V> row,
                                 const FacePressures pressures) {
    const int axis = setup.axis[row.storage_axis];
    const Places places{0, size * row.pitch, 2 * size * row.pitch, 3 * size * row.pitch};
    std::array<std::ptrdiff_t, 3> pressure_places{};
    unroll<3>([&](int j) MOA_LAMBDA {
      pressure_places[j] = tensor_index(axis, j) * size * pressures.stride;
    });
    const std::ptrdiff_t normal_flux = places[axis + 1];
    for (int k = 0; k < row.faces; k += lanes<V>) {
      const auto speeds = [&](const Real* side) MOA_LAMBDA {
        return closure_speeds(load_traces<V, Flavors>(side + k, places, row.pitch), axis);
      };
      const Hlle<V> hlle = setup.wave_speeds == WaveSpeeds::light
                               ? Hlle<V>::at_light_speed()
                               : Hlle<V>(speeds(row.left), speeds(row.right));
#pragma GCC unroll 1
      for (int c = 0; c < size; ++c) {
        const std::ptrdiff_t at = c * row.pitch + k;
        const std::array<V, 4> left = load_component<V>(row.left + at, places);
        const std::array<V, 4> right = load_component<V>(row.right + at, places);
        simd::store(row.flux + at, hlle(left[0], right[0], simd::load(row.left + at + normal_flux),
                                        simd::load(row.right + at + normal_flux)));
        unroll<3>([&](int j) MOA_LAMBDA {
          const std::ptrdiff_t place = pressure_places[j] + c * pressures.stride + k;
          simd::store(row.flux + at + places[j + 1],
                      hlle(left[j + 1], right[j + 1], simd::load(pressures.left + place),
                           simd::load(pressures.right + place)));
        });
      }
      if (row.is_opaque()) {
        apply_opaqueness<Flavors>(row, k, hlle);
      }
    }
  }
};

}  // namespace moa::moment
