// Advection with a pressure that is found once in each cell, and not on both sides of each face.
//
// With `linear7` and signals at ±c, the two sides' P add up to the central interpolation of eighth
// order. The difference of a cell's two faces is then
//
//   Δx ∂P/∂x = (4/5) δ₁ − (1/5) δ₂ + (4/105) δ₃ − (1/280) δ₄,      δ_i = P_i − P_−i
//
// That is exactly what the faces give if P is linear in the moments that vary.
#pragma once

#include "moment_solver/kernels/rows.hpp"
#include "moment_solver/kernels/vector_closure.hpp"

namespace moa::moment {

/// Stands in for the closure in the fluxes through the faces.
struct WithoutPressure {
  template <class T>
  MOA_INLINE static std::array<T, 0> coefficients(const std::array<T, 4>& /*traced*/) {
    return {};
  }

  template <class T>
  MOA_INLINE static std::array<T, 6> component(const std::array<T, 0>& /*coefficients*/,
                                               const std::array<T, 4>& /*moments*/) {
    return {T(0.0), T(0.0), T(0.0), T(0.0), T(0.0), T(0.0)};
  }
};

template <class V, int Flavors>
class CellPressures {
 public:
  using Real = typename V::value_type;

  /// Gathers as many rows as the closure wants in a call, and at least one.
  MOA_KERNEL static void close(const KernelSetup& setup, const AdvectionStage<Real>& stage,
                               const Tile& tile, Real* scratch) {
    [[maybe_unused]] const FlushDenormals<V> flush;
    const int rows = tile.cells[0] * tile.cells[1];
    const int room = std::max(mixing_batch<Real>(setup), largest_tile[2]);
    const int together = room / tile.cells[2];
    for (int first = 0; first < rows; first += together) {
      close_rows(setup, stage, tile, first, std::min(rows, first + together), scratch);
    }
  }

  /// Takes the divergence of P from the F of the row of `count` cells at `place` in the block.
  /// `out` is that row in the stage's result, and `spare` a row of scratch.
  MOA_KERNEL static void subtract_divergence(const KernelSetup& setup,
                                             const AdvectionStage<Real>& stage, int kind,
                                             const Index3& place, int count, Real* out,
                                             Real* spare) {
    const std::ptrdiff_t stride = setup.variable_stride;
    const Real* row = stage.kinds[kind].pressure + pressure_offset(setup, place);
    for (int along = 0; along < 3; ++along) {
      if (stage.courant[along] == 0) {
        continue;
      }
      const Neighbors neighbors = neighbors_along(setup, along, place[along]);
      const bool needs_images = along == 2 && setup.wraps[2];
      const std::ptrdiff_t pitch = needs_images ? scratch_pitch<Real>(count) : stride;
      std::array<const Real*, 3> matrices{};
      for (int j = 0; j < 3; ++j) {
        matrices[j] = row + tensor_index(setup.axis[along], j) * size * stride;
        if (needs_images) {
          copy_with_images<V>(matrices[j], stride, spare + j * size * pitch, pitch, size, count);
          matrices[j] = spare + j * size * pitch;
        }
      }
#pragma GCC unroll 1
      for (int c = 0; c < size; ++c) {
        const double drive = stage.opaqueness != nullptr ? stage.opaqueness[kind].drive[1][c] : 1;
        const V weight = broadcast<V>(stage.courant[along] * (1 - stage.base_weight) * drive);
#pragma GCC unroll 1
        for (int j = 0; j < 3; ++j) {
          subtract_difference(matrices[j] + c * pitch, neighbors, weight, count,
                              out + ((j + 1) * size + c) * stride);
        }
      }
    }
  }

 private:
  static constexpr std::ptrdiff_t size = std::ptrdiff_t{Flavors} * Flavors;

  /// The offsets of the cells 1 to 4 above, and below.
  using Neighbors = std::array<std::array<std::ptrdiff_t, 2>, widest_halo>;

  MOA_INLINE static std::ptrdiff_t pressure_offset(const KernelSetup& setup, const Index3& place) {
    return place[0] * setup.pressure_stride[0] + place[1] * setup.pressure_stride[1] + place[2];
  }

  MOA_INLINE static void close_rows(const KernelSetup& setup, const AdvectionStage<Real>& stage,
                                    const Tile& tile, int first, int end, Real* scratch) {
    const int kinds = kinds_in_stage(setup);
    const int count = tile.cells[2];
    const int cells = (end - first) * count;
    const std::ptrdiff_t stride = scratch_pitch<Real>(cells);
    const auto moments_of = [&](int kind) MOA_LAMBDA { return scratch + kind * size * 4 * stride; };
    Real* pressure = moments_of(kinds);
    const auto for_each_row = [&](auto&& visit) MOA_LAMBDA {
      for (int row = first; row < end; ++row) {
        visit(row / tile.cells[1], row % tile.cells[1], std::ptrdiff_t{row - first} * count);
      }
    };
    for (int kind = 0; kind < kinds; ++kind) {
      for_each_row([&](int i, int j, std::ptrdiff_t place) MOA_LAMBDA {
        copy_rows<V>(stage.kinds[kind].in + tile.offset + i * setup.stride[0] + j * setup.stride[1],
                     setup.variable_stride, moments_of(kind) + place, stride, 4 * size, count);
      });
    }
    for (int kind = 0; kind < kinds; ++kind) {
      const Real* other = setup.sees_both_kinds ? moments_of(1 - kind) : nullptr;
      call_closure<V, Flavors>(setup, stage.species + kind,
                               {cells, stride, moments_of(kind), other, pressure});
      for_each_row([&](int i, int j, std::ptrdiff_t place) MOA_LAMBDA {
        const Index3 cell{tile.first[0] + i, tile.first[1] + j, tile.first[2]};
        copy_rows<V>(pressure + place, stride,
                     stage.kinds[kind].pressure + pressure_offset(setup, cell),
                     setup.variable_stride, 6 * size, count);
      });
    }
  }

  MOA_INLINE static Neighbors neighbors_along(const KernelSetup& setup, int along, int index) {
    const int cells = setup.cells[along];
    const bool wraps = along != 2 && setup.wraps[along];
    Neighbors neighbors{};
    for (int i = 0; i < widest_halo; ++i) {
      for (int side = 0; side < 2; ++side) {
        int other = side == 0 ? index + i + 1 : index - i - 1;
        while (wraps && (other < 0 || other >= cells)) {
          other += other < 0 ? cells : -cells;
        }
        neighbors[i][side] = (other - index) * setup.pressure_stride[along];
      }
    }
    return neighbors;
  }

  MOA_INLINE static void subtract_difference(const Real* p, const Neighbors& neighbors,
                                             const V& weight, int count, Real* flux) {
    constexpr std::array<double, widest_halo> weights{4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};
    for (int k = 0; k < count; k += lanes<V>) {
      V difference(0.0);
      unroll<widest_halo>([&](auto i) MOA_LAMBDA {
        difference = difference + broadcast<V>(weights[i]) * (simd::load(p + k + neighbors[i][0]) -
                                                              simd::load(p + k + neighbors[i][1]));
      });
      simd::store(flux + k,
                  simd::load(flux + k) - kept_if(first_lanes<V>(count - k), weight * difference));
    }
  }
};

}  // namespace moa::moment
