// One Runge–Kutta stage of advection on a tile, vectorised along its rows. Each face's flux is
// computed once, and kept until the cell on its other side comes up.
#pragma once

#include "flux_limit.hpp"
#include "hlle.hpp"
#include "reconstruction.hpp"
#include "vector_closure.hpp"

namespace moa::moment {

template <class V, int Flavors>
class Advection {
 public:
  MOA_KERNEL static void run(const KernelSetup& setup, const AdvectionStage& stage,
                             const Tile& tile, double* scratch) {
    Advection(setup, stage, tile, scratch).sweep();
  }

 private:
  using State = Moments<V, Flavors>;
  static constexpr int variables = 4 * Flavors * Flavors;

  Advection(const KernelSetup& setup, const AdvectionStage& stage, const Tile& tile,
            double* scratch)
      : setup_(setup),
        stage_(stage),
        tile_(tile),
        closure_(setup),
        vectors_((tile.cells[2] + lanes - 1) / lanes),
        row_pitch_(static_cast<std::ptrdiff_t>(vectors_ + 1) * lanes),
        row_flux_(scratch),
        below_row_(reinterpret_cast<State*>(scratch + variables * row_pitch_)),
        below_plane_(below_row_ + vectors_) {}

  template <Reconstruction Method>
  MOA_INLINE void reconstruct_all(const double* above, const double* wanted, std::ptrdiff_t stride,
                                  State& left, State& right) const {
    const std::ptrdiff_t variable_stride = setup_.variable_stride;
    for (int m = 0; m < 4; ++m) {
#pragma GCC unroll 4
      for (int c = 0; c < Flavors * Flavors; ++c) {
        reconstruct<Method>([&](int i) MOA_LAMBDA { return simd::load(above + i * stride); },
                            left[m][c], right[m][c]);
        __builtin_prefetch(wanted, 0, 2);
        above += variable_stride;
        wanted += variable_stride;
      }
    }
  }

  /// The flux through the faces below the cells at `offset`, along a storage axis.
  MOA_KERNEL void face_flux(std::ptrdiff_t offset, int storage_axis, State& flux) const {
    const std::ptrdiff_t stride = setup_.stride[storage_axis];
    // Each axis fetches one of the three streams that come from memory: the next row of the
    // furthest plane that the stencil reads, of the output, and of the base.
    const std::array<const double*, 3> streams{
        stage_.in + halo_width(setup_.reconstruction) * setup_.stride[0], stage_.out, stage_.base};
    const double* wanted = streams[storage_axis] + offset +
                           (storage_axis == 0 ? setup_.stride[1] - setup_.stride[0] : 0) +
                           (storage_axis == 2 ? setup_.stride[1] : 0);
    std::array<State, 4> sides;  // left and right, and then those of the other kind
    const int last = stage_.other_kind == nullptr ? 0 : 2;
#pragma GCC unroll 1
    for (int first = 0; first <= last; first += 2) {
      const double* above = (first == 0 ? stage_.in : stage_.other_kind) + offset;
      State* pair = &sides[first];
      switch (setup_.reconstruction) {
        case Reconstruction::constant:
          reconstruct_all<Reconstruction::constant>(above, wanted, stride, pair[0], pair[1]);
          break;
        case Reconstruction::minmod:
          reconstruct_all<Reconstruction::minmod>(above, wanted, stride, pair[0], pair[1]);
          break;
        case Reconstruction::mc:
          reconstruct_all<Reconstruction::mc>(above, wanted, stride, pair[0], pair[1]);
          break;
        case Reconstruction::weno5:
        case Reconstruction::linear7:
          reconstruct_all<Reconstruction::weno5>(above, wanted, stride, pair[0], pair[1]);
          break;
      }
    }
    const State& left = sides[0];
    const State& right = sides[1];
    const int axis = setup_.axis[storage_axis];
    typename VectorClosure<V, Flavors>::Rows pressure;
    closure_.rows(axis, sides.data(), &sides[last], pressure);
    const Hlle<V> hlle = setup_.wave_speeds == WaveSpeeds::light
                             ? Hlle<V>()
                             : Hlle<V>(closure_speeds(left, axis), closure_speeds(right, axis));
    for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t /*variable*/) MOA_LAMBDA {
      flux[m][c] =
          m == 0 ? hlle(left[0][c], right[0][c], left[axis + 1][c], right[axis + 1][c])
                 : hlle(left[m][c], right[m][c], pressure[0][m - 1][c], pressure[1][m - 1][c]);
    });
    if (stage_.opaqueness != nullptr) [[unlikely]] {
      const Opaqueness& opaqueness = *stage_.opaqueness;
      for (int c = 0; c < Flavors * Flavors; ++c) {
        flux[0][c] = flux[0][c] + V(opaqueness.dissipation[storage_axis][c] - 1) *
                                      hlle.jump_weight * (right[0][c] - left[0][c]);
      }
      apply_drive(opaqueness, flux);
    }
  }

  /// Adds the flux difference across a slow axis. `below` holds the lower face's flux, unless this
  /// is the tile's first cell along that axis, and is left with the upper one.
  MOA_KERNEL void add_across(int storage_axis, std::ptrdiff_t offset, bool first, State& below,
                             State& value) const {
    if (stage_.courant[storage_axis] == 0) {
      return;
    }
    if (first) {
      face_flux(offset, storage_axis, below);
    }
    State above;
    face_flux(offset + setup_.stride[storage_axis], storage_axis, above);
    const V courant(stage_.courant[storage_axis]);
    for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t /*variable*/) MOA_LAMBDA {
      value[m][c] = value[m][c] - courant * (above[m][c] - below[m][c]);
      below[m][c] = above[m][c];
    });
  }

  void fill_row_flux(std::ptrdiff_t row) const {
    for (int k = 0; k <= tile_.cells[2]; k += lanes) {
      State flux;
      face_flux(row + k, 2, flux);
      for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t variable) MOA_LAMBDA {
        simd::store(row_flux_ + variable * row_pitch_ + k, flux[m][c]);
      });
    }
  }

  void update_row(int i, int j) const {
    const std::ptrdiff_t row = tile_.offset + i * setup_.stride[0] + j * setup_.stride[1];
    const std::ptrdiff_t variable_stride = setup_.variable_stride;
    const std::ptrdiff_t row_pitch = row_pitch_;
    const V courant(stage_.courant[2]);
    const V base_weight(stage_.base_weight);
    fill_row_flux(row);
    for (int vector = 0; vector < vectors_; ++vector) {
      const int k = vector * lanes;
      const double* in = stage_.in + row + k;
      const double* base = stage_.base + row + k;
      const double* row_flux = row_flux_ + k;
      double* out = stage_.out + row + k;
      State value;
      for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t variable) MOA_LAMBDA {
        const double* flux = row_flux + variable * row_pitch;
        value[m][c] = simd::load(in + variable * variable_stride) -
                      courant * (simd::load(flux + 1) - simd::load(flux));
      });
      add_across(1, row + k, j == 0, below_row_[vector], value);
      add_across(0, row + k, i == 0, below_plane_[j * vectors_ + vector], value);
      const auto inside = first_lanes(tile_.cells[2] - k);
      for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t variable) MOA_LAMBDA {
        value[m][c] =
            select(inside,
                   value[m][c] +
                       base_weight * (simd::load(base + variable * variable_stride) - value[m][c]),
                   V(0.0));
      });
      limit_flux(setup_.flux_limit, value);
      for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t variable) MOA_LAMBDA {
        simd::store(out + variable * variable_stride, value[m][c]);
      });
    }
  }

  void sweep() const {
    for (int i = 0; i < tile_.cells[0]; ++i) {
      for (int j = 0; j < tile_.cells[1]; ++j) {
        update_row(i, j);
      }
    }
  }

  const KernelSetup& setup_;
  const AdvectionStage& stage_;
  const Tile& tile_;
  VectorClosure<V, Flavors> closure_;
  int vectors_;
  std::ptrdiff_t row_pitch_;
  double* row_flux_;
  State* below_row_;
  State* below_plane_;
};

}  // namespace moa::moment
