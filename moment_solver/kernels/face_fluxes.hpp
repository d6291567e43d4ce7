// The HLLE fluxes through a row of faces, from the states on their two sides. The flux of N is F,
// and that of F is P. All are stored doubled, and the update halves them.
#pragma once

#include "moment_solver/kernels/called_fluxes.hpp"
#include "moment_solver/kernels/cell_pressure.hpp"
#include "moment_solver/kernels/joint_fluxes.hpp"

namespace moa::moment {

template <class V, int Flavors>
class FaceFluxes {
 public:
  using Function = void (*)(const KernelSetup&, const FaceRow<V>&);

  MOA_INLINE static Function choose(const KernelSetup& setup) {
    if (setup.closes_in_cells) {
      return without_pressure;
    }
    Function chosen = setup.joint_maps != nullptr ? JointFluxes<V, Flavors>::find
                                                  : CalledFluxes<V, Flavors>::find;
    visit_builtin_closure(setup, [&]<class Builtin>(Builtin /*closure*/) MOA_LAMBDA {
      chosen = setup.wave_speeds == WaveSpeeds::light ? by_builtin_closure<Builtin, LightHlle<V>>
                                                      : by_builtin_closure<Builtin, Hlle<V>>;
    });
    return chosen;
  }

 private:
  static constexpr int size = Flavors * Flavors;
  static constexpr int most_vectors = largest_tile[2] / lanes<V> + 1;

  /// Built-in closures know no preferred direction. So the axes are renamed to make the faces'
  /// normal x, and one loop serves all three.
  MOA_INLINE static Places turned_places(int axis, std::ptrdiff_t pitch) {
    const auto place = [&](int j) MOA_LAMBDA { return (1 + (axis + j) % 3) * pitch * size; };
    return {0, place(0), place(1), place(2)};
  }

  MOA_KERNEL static void without_pressure(const KernelSetup& setup, const FaceRow<V>& row) {
    for (int kind = 0; kind < kinds_in_stage(setup); ++kind) {
      by_builtin_closure<WithoutPressure, LightHlle<V>>(setup, of_kind<Flavors>(row, kind));
    }
  }

  /// The coefficients take a root and a division in one long chain. A loop of their own lets the
  /// processor work on the next faces while it waits.
  template <class Builtin, class Solver>
  MOA_KERNEL static void by_builtin_closure(const KernelSetup& setup, const FaceRow<V>& faces) {
    using Coefficients = decltype(Builtin::coefficients(std::array<V, 4>()));
    // P^{xk} needs only the first row of a tensor.
    constexpr int needed = std::min<int>(std::tuple_size_v<Coefficients>, 3);
    const FaceRow<V> row = faces;  // a copy, which no store can change
    const Places places = turned_places(setup.axis[row.storage_axis], row.pitch);
    const int vectors = (row.faces + lanes<V> - 1) / lanes<V>;
    std::array<std::array<std::array<V, needed>, 2>, most_vectors> kept;
    std::array<Solver, most_vectors> solvers;
    for (int vector = 0; vector < vectors; ++vector) {
      const int k = vector * lanes<V>;
      const std::array traced{load_traces<V, Flavors>(row.left + k, places, row.pitch),
                              load_traces<V, Flavors>(row.right + k, places, row.pitch)};
      unroll<2>([&](int side) MOA_LAMBDA {
        const Coefficients all = Builtin::coefficients(traced[side]);
        unroll<needed>([&](int i) MOA_LAMBDA { kept[vector][side][i] = all[i]; });
      });
      if constexpr (std::same_as<Solver, Hlle<V>>) {
        solvers[vector] = Solver(closure_speeds(traced[0], 0), closure_speeds(traced[1], 0));
      }
    }
    for (int vector = 0; vector < vectors; ++vector) {
      std::array<Coefficients, 2> coefficients{};
      unroll<2>([&](int side) MOA_LAMBDA {
        unroll<needed>([&](int i) MOA_LAMBDA { coefficients[side][i] = kept[vector][side][i]; });
      });
      const Solver hlle = solvers[vector];
#pragma GCC unroll 1
      for (int c = 0; c < size; ++c) {
        const std::ptrdiff_t at = c * row.pitch + vector * lanes<V>;
        const std::array<V, 4> left = load_component<V>(row.left + at, places);
        const std::array<V, 4> right = load_component<V>(row.right + at, places);
        const std::array<V, 6> left_pressure = Builtin::component(coefficients[0], left);
        const std::array<V, 6> right_pressure = Builtin::component(coefficients[1], right);
        simd::store(row.flux + at, hlle(left[0], right[0], left[1], right[1]));
        unroll<3>([&](int j) MOA_LAMBDA {
          simd::store(row.flux + at + places[j + 1],
                      hlle(left[j + 1], right[j + 1], left_pressure[j], right_pressure[j]));
        });
      }
    }
    if (row.is_opaque()) {
      for (int vector = 0; vector < vectors; ++vector) {
        apply_opaqueness<Flavors>(row, vector * lanes<V>, solvers[vector]);
      }
    }
  }
};

}  // namespace moa::moment
