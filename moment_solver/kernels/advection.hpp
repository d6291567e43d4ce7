// One Runge–Kutta stage of advection on a tile, a row of cells at a time. A row takes short loops
// that each fit the registers: face values, fluxes, the update and the flux limit.
//
// Each cell is reconstructed once along an axis, and each face's flux is computed once. Across the
// two slow axes, a front keeps what the next row will need:
//
//        cell n             cell n + 1
//   |              ¦|¦                   ¦|
//   ↑        front.upper  lower_    spare_upper_
//   front.flux      ↑
//               spare flux
//
// The new values then swap places with the old ones, so scratch is written while it is in cache.
#pragma once

#include "moment_solver/flux_limit.hpp"
#include "moment_solver/kernels/face_crossings.hpp"
#include "moment_solver/kernels/face_fluxes.hpp"
#include "moment_solver/kernels/face_values.hpp"

namespace moa::moment {

template <class V, int Flavors>
class Advection {
 public:
  using Real = typename V::value_type;

  MOA_KERNEL static void run(const KernelSetup& setup, const AdvectionStage<Real>& stage,
                             const Tile& tile, Real* scratch) {
    [[maybe_unused]] const FlushDenormals<V> flush;
    Advection advection(setup, stage, tile, scratch);
    if (advection.queue_.gathering) {
      advection.update_rows();
      CalledFluxes<V, Flavors>::close_queue(setup, stage.species, advection.queue_);
    }
    advection.update_rows();
  }

 private:
  using RowIndex = std::array<int, 2>;  // within the tile
  static constexpr int size = Flavors * Flavors;
  static constexpr int variables = 4 * size;
  static constexpr int reach = CellRow<V>::reach;

  struct Front {
    Real* upper;  // the values at the upper faces of the last row that was reconstructed
    Real* flux;   // through its lower faces
  };

  /// The doubled fluxes through the two faces of a row's cells along one axis.
  struct FluxPair {
    const Real* below;
    const Real* above;
    double courant;
  };

  Advection(const KernelSetup& setup, const AdvectionStage<Real>& stage, const Tile& tile,
            Real* scratch)
      : setup_(setup),
        stage_(stage),
        tile_(tile),
        reconstruct_(choose_reconstruction<V>(setup.reconstruction)),
        fluxes_(FaceFluxes<V, Flavors>::choose(setup)),
        kinds_(kinds_in_stage(setup)),
        count_(tile.cells[2]),
        pitch_(scratch_pitch<Real>(count_)) {
    const auto next_row = [&]() MOA_LAMBDA {
      Real* row = scratch + row_padding<Real>;
      scratch = row + pitch_ * kinds_ * variables;
      return row;
    };
    lower_ = next_row();
    spare_upper_ = next_row();
    spare_flux_ = {next_row(), next_row(), next_row()};
    row_front_ = {next_row(), next_row()};
    for (int j = 0; j < tile.cells[1]; ++j) {
      plane_front_[j] = {next_row(), next_row()};
    }
    spare_for_closure_ = next_row();
    next_row();
    next_row();
    Real* rest = scratch + row_padding<Real>;
    const std::ptrdiff_t stride = face_queue_stride<Real>(setup, tile.cells);
    queue_ = {rest, rest + stride * kinds_ * variables, stride, 0, stride > 0};
  }

  /// From the tile's first cell to the one `index` cells further along a slow axis.
  [[nodiscard]] std::ptrdiff_t offset_along(int axis, int index) const {
    if (setup_.wraps[axis]) {
      while (tile_.first[axis] + index < 0) {
        index += setup_.cells[axis];
      }
      while (tile_.first[axis] + index >= setup_.cells[axis]) {
        index -= setup_.cells[axis];
      }
    }
    return index * setup_.stride[axis];
  }

  [[nodiscard]] std::ptrdiff_t offset_of(const RowIndex& row) const {
    return tile_.offset + offset_along(0, row[0]) + offset_along(1, row[1]);
  }

  [[nodiscard]] const Real* input(int kind) const { return stage_.kinds[kind].in; }

  /// The face values of a row across a slow axis, into `lower_` and `upper`.
  MOA_KERNEL void reconstruct_across(int axis, const RowIndex& row, Real* upper,
                                     const Real* wanted) const {
    CellRow<V> cells{nullptr, {},     setup_.variable_stride, variables, count_, lower_, upper,
                     pitch_,  wanted, setup_.variable_stride};
    const std::ptrdiff_t own = offset_along(axis, row[axis]);
    for (int i = 1; i < halo_width(setup_.reconstruction); ++i) {
      cells.neighbors[reach - i] = offset_along(axis, row[axis] - i) - own;
      cells.neighbors[reach + i] = offset_along(axis, row[axis] + i) - own;
    }
    for (int kind = 0; kind < kinds_; ++kind) {
      cells.cells = input(kind) + offset_of(row);
      reconstruct_(cells);
      cells.lower += variables * pitch_;
      cells.upper += variables * pitch_;
    }
  }

  /// A row's first cell in the block.
  [[nodiscard]] Index3 place_of(const RowIndex& row) const {
    return {tile_.first[0] + row[0], tile_.first[1] + row[1], tile_.first[2]};
  }

  /// Through the lower faces of a row's cells.
  void find_fluxes(int axis, const RowIndex& row, Real* left, Real* right, int faces, Real* flux) {
    const CellTerms<Real>& terms = stage_.cell_terms;
    const FaceRow<V> face_row{
        left,
        right,
        flux,
        pitch_,
        faces,
        axis,
        stage_.species,
        stage_.opaqueness,
        spare_for_closure_,
        queue_.stride > 0 ? &queue_ : nullptr,
        terms.has_opaqueness() ? terms.at(place_of(row)) + terms.dissipation(stage_.species, axis)
                               : nullptr,
        &terms};
    if (stage_.faces != nullptr) [[unlikely]] {
      FaceCrossings<V, Flavors>::put_outside(setup_, stage_, face_row, place_of(row), left, right);
    }
    fluxes_(setup_, face_row);
    if (stage_.faces != nullptr && !queue_.gathering) [[unlikely]] {
      FaceCrossings<V, Flavors>::count(setup_, stage_, face_row, place_of(row));
    }
  }

  /// Moves a front on to `row`. The flux that it held before is left in the axis's spare.
  void advance(int axis, const RowIndex& row, Front& front, const Real* wanted) {
    reconstruct_across(axis, row, spare_upper_, wanted);
    find_fluxes(axis, row, front.upper, lower_, count_, spare_flux_[axis]);
    std::swap(front.upper, spare_upper_);
    std::swap(front.flux, spare_flux_[axis]);
  }

  FluxPair fluxes_across(int axis, RowIndex row, Front& front, const Real* wanted) {
    if (row[axis] == 0) {
      row[axis] = -1;
      reconstruct_across(axis, row, front.upper, wanted);
      row[axis] = 0;
      advance(axis, row, front, wanted);
    }
    ++row[axis];
    advance(axis, row, front, wanted);
    return {spare_flux_[axis], front.flux, stage_.courant[axis]};
  }

  /// Within each of `rows` variables, copies the number at `from` to `to`.
  void copy_column(Real* scratch, int rows, int from, int to) const {
    const std::ptrdiff_t pitch = pitch_;
    for (int i = 0; i < rows; ++i, scratch += pitch) {
      scratch[to] = scratch[from];
    }
  }

  /// A row has one face more than cells, and their values come from two cells more. In a periodic
  /// row those repeat the other end, which saves short rows a nearly empty vector.
  FluxPair fluxes_along(const RowIndex& row, std::ptrdiff_t offset, const Real* wanted) {
    const bool wraps = setup_.wraps[2];
    Real* flux = spare_flux_[2];
    CellRow<V> cells{nullptr,
                     {-3, -2, -1, 0, 1, 2, 3},
                     wraps ? pitch_ : setup_.variable_stride,
                     variables,
                     wraps ? count_ : count_ + 2,
                     lower_,
                     spare_upper_,
                     pitch_,
                     wanted,
                     setup_.variable_stride};
    for (int kind = 0; kind < kinds_; ++kind) {
      if (wraps) {
        copy_with_images<V>(input(kind) + offset, setup_.variable_stride, flux, pitch_, variables,
                            count_);
      }
      cells.cells = wraps ? flux : input(kind) + offset - 1;
      reconstruct_(cells);
      cells.lower += variables * pitch_;
      cells.upper += variables * pitch_;
    }
    if (wraps) {
      copy_column(spare_upper_, kinds_ * variables, count_ - 1, -1);
      find_fluxes(2, row, spare_upper_ - 1, lower_, count_, flux);
      copy_column(flux, kinds_ * variables, 0, count_);
    } else {
      find_fluxes(2, row, spare_upper_, lower_ + 1, count_ + 1, flux);
    }
    return {flux, flux + 1, stage_.courant[2]};
  }

  /// Differences of whole fluxes leave a uniform state exactly as it is.
  template <int Axes>
  MOA_KERNEL void apply_fluxes(int kind, std::ptrdiff_t offset,
                               std::array<FluxPair, 3> pairs) const {
    const std::ptrdiff_t stride = setup_.variable_stride;
    const std::ptrdiff_t pitch = pitch_;
    const Real* in = stage_.kinds[kind].in + offset;
    const Real* base = stage_.kinds[kind].base + offset;
    Real* out = stage_.kinds[kind].out + offset;
    const V base_weight = broadcast<V>(stage_.base_weight);
    std::array<V, Axes> weight;
    unroll<Axes>([&](int a) MOA_LAMBDA {
      weight[a] = broadcast<V>(pairs[a].courant / 2);
      pairs[a].below += pitch * kind * variables;
      pairs[a].above += pitch * kind * variables;
    });
    const std::ptrdiff_t last = (count_ - 1) / lanes<V> * lanes<V>;
    const auto inside = first_lanes<V>(count_ - static_cast<int>(last));
#pragma GCC unroll 1
    for (int variable = 0; variable < variables; ++variable) {
      const auto updated = [&](std::ptrdiff_t k) MOA_LAMBDA {
        V value = simd::load(in + k);
        unroll<Axes>([&](int a) MOA_LAMBDA {
          value =
              value - weight[a] * (simd::load(pairs[a].above + k) - simd::load(pairs[a].below + k));
        });
        return value + base_weight * (simd::load(base + k) - value);
      };
      for (std::ptrdiff_t k = 0; k < last; k += lanes<V>) {
        simd::store(out + k, updated(k));
      }
      simd::store(out + last, kept_if(inside, updated(last)));
      in += stride;
      base += stride;
      out += stride;
      unroll<Axes>([&](int a) MOA_LAMBDA {
        pairs[a].below += pitch;
        pairs[a].above += pitch;
      });
    }
  }

  /// The same with each cell's own drive factors.
  MOA_KERNEL void apply_driven_fluxes(int kind, const RowIndex& row, std::ptrdiff_t offset,
                                      const std::array<FluxPair, 3>& pairs, int axes) const {
    const CellTerms<Real> terms = stage_.cell_terms;
    const typename AdvectionStage<Real>::Arrays arrays = stage_.kinds[kind];
    const V base_weight = broadcast<V>(stage_.base_weight);
    for (int variable = 0; variable < variables; ++variable, offset += setup_.variable_stride) {
      const Real* drive = terms.at(place_of(row)) + variable % size * terms.pitch +
                          terms.drive(stage_.species + kind, variable < size ? 0 : 1);
      const std::ptrdiff_t in_scratch = (kind * variables + variable) * pitch_;
      for (int k = 0; k < count_; k += lanes<V>) {
        V outflow(0.0);
        for (int a = 0; a < axes; ++a) {
          outflow = outflow + broadcast<V>(pairs[a].courant / 2) *
                                  (simd::load(pairs[a].above + in_scratch + k) -
                                   simd::load(pairs[a].below + in_scratch + k));
        }
        const V value = simd::load(arrays.in + offset + k) - simd::load(drive + k) * outflow;
        simd::store(arrays.out + offset + k,
                    kept_if(first_lanes<V>(count_ - k),
                            value + base_weight * (simd::load(arrays.base + offset + k) - value)));
      }
    }
  }

  MOA_KERNEL void limit_row(Real* row) const {
    const std::ptrdiff_t stride = setup_.variable_stride;
    const FluxLimit limit = setup_.flux_limit;
    for (Real* cells = row; cells < row + count_; cells += lanes<V>) {
      const auto at = [&](int m, int c) MOA_LAMBDA { return cells + (m * size + c) * stride; };
      limit_flux<V, Flavors>(
          limit, [&](int m, int c) MOA_LAMBDA { return simd::load(at(m, c)); },
          [&](int m, int c, const V& factor)
              MOA_LAMBDA { simd::store(at(m, c), factor * simd::load(at(m, c))); });
    }
  }

  void update_row(const RowIndex& row) {
    const std::ptrdiff_t offset = offset_of(row);
    // Each axis fetches one of the three streams that come from memory: the next row of the
    // furthest plane that the stencil reads, the base, and the output.
    const bool last_row = row[1] + 1 == tile_.cells[1];
    const int ahead = row[0] + halo_width(setup_.reconstruction);
    const Real* next_input =
        input(0) + offset_of(last_row ? RowIndex{ahead + 1, 0} : RowIndex{ahead, row[1] + 1});
    std::array<FluxPair, 3> pairs{};
    int axes = 0;
    pairs[axes++] = fluxes_along(row, offset, stage_.kinds[0].base + offset);
    if (stage_.courant[1] != 0) {
      pairs[axes++] = fluxes_across(1, row, row_front_, stage_.kinds[0].out + offset);
    }
    if (stage_.courant[0] != 0) {
      pairs[axes++] = fluxes_across(0, row, plane_front_[row[1]], next_input);
    }
    if (queue_.gathering) {
      return;
    }
    for (int kind = 0; kind < kinds_; ++kind) {
      if (stage_.cell_terms.has_opaqueness()) [[unlikely]] {
        apply_driven_fluxes(kind, row, offset, pairs, axes);
      } else if (axes == 3) {
        apply_fluxes<3>(kind, offset, pairs);
      } else if (axes == 2) {
        apply_fluxes<2>(kind, offset, pairs);
      } else {
        apply_fluxes<1>(kind, offset, pairs);
      }
      Real* out = stage_.kinds[kind].out + offset;
      if (setup_.closes_in_cells) {
        CellPressures<V, Flavors>::subtract_divergence(setup_, stage_, kind, place_of(row), count_,
                                                       out, spare_for_closure_);
      }
      limit_row(out);
    }
  }

  MOA_KERNEL void update_rows() {
    for (int i = 0; i < tile_.cells[0]; ++i) {
      for (int j = 0; j < tile_.cells[1]; ++j) {
        update_row({i, j});
      }
    }
  }

  const KernelSetup& setup_;
  const AdvectionStage<Real>& stage_;
  const Tile& tile_;
  ReconstructRow<V> reconstruct_;
  typename FaceFluxes<V, Flavors>::Function fluxes_;
  int kinds_;
  int count_;  // cells in a row
  std::ptrdiff_t pitch_;
  Real* lower_;
  Real* spare_upper_;
  std::array<Real*, 3> spare_flux_;  // for each storage axis
  Real* spare_for_closure_;
  FaceQueue<Real> queue_;
  Front row_front_;
  std::array<Front, largest_tile[1]> plane_front_;
};

}  // namespace moa::moment
