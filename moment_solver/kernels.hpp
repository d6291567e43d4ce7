// What the solver asks of its hot loops, which are compiled once for each instruction set.
// Indices and strides here are in storage order: the last axis is contiguous.
#pragma once

#include <algorithm>
#include <cstddef>

#include "core/case/case.hpp"
#include "core/compute/instruction_set.hpp"

namespace moa::moment {

/// Rows are padded to a multiple of the widest vector, which is also a cache line.
template <class Real>
inline constexpr int row_padding = cache_line_bytes / sizeof(Real);

/// Room for `count` numbers in an odd number of cache lines. Such a stride spreads the rows of a
/// stencil over the cache's sets.
MOA_INLINE constexpr std::ptrdiff_t in_odd_lines(std::ptrdiff_t count, int per_line) {
  return ((count + per_line - 1) / per_line | 1) * per_line;
}

class PreparedClosure;
struct JointMap;

/// What stays the same through a run.
struct KernelSetup {
  int flavors;
  int closure_index;
  const PreparedClosure* closure;
  const JointMap* joint_maps;  // of each group, or null for any other closure
  int cells_per_call;          // as in `Closure`
  bool sees_both_kinds;
  bool closes_in_cells;  // see `closes_in_cells` in plan.hpp
  FluxLimit flux_limit;
  Reconstruction reconstruction;
  WaveSpeeds wave_speeds;
  double tolerance;
  Index3 axis;  // x, y or z for each storage axis
  std::array<std::ptrdiff_t, 3> stride;
  std::array<std::ptrdiff_t, 3> pressure_stride;  // the same in an array of P
  std::ptrdiff_t variable_stride;
  Index3 cells;               // of the block
  int species;                // groups × kinds
  std::array<bool, 3> wraps;  // whether an axis has no halo, and its indices wrap around instead
};

/// A box of cells. `offset` leads from an array's start to the first of them.
struct Tile {
  std::ptrdiff_t offset;
  Index3 first;
  Index3 cells;
};

/// The most cells of a tile along each storage axis.
inline constexpr Index3 largest_tile{64, 32, 128};

/// How collisions change the rest of a step for one group and kind, by packed component.
struct Opaqueness {
  std::array<PackedMatrix, 2> drive;  // `drive_factor` of N and of F
  /// The share of HLLE's dissipation of N that is kept along each axis. All of it would swamp the
  /// diffusion through cells that are many mean free paths wide.
  std::array<PackedMatrix, 3> dissipation;
};

/// The terms that vary from cell to cell, as [plane][row][field][cell]. The first field is how far
/// H_M lies above the case's own, in 1/s. Then come those of `Opaqueness` for each species, with
/// the dissipation at each cell's lower faces. Every axis has room for one more face than cells.
template <class Real>
struct CellTerms {
  const Real* values = nullptr;  // null if no term varies
  std::array<std::ptrdiff_t, 2> stride{};
  std::ptrdiff_t pitch = 0;  // from one field to the next
  int components = 0;        // of a matrix, or 0 if all cells share their `Opaqueness`

  [[nodiscard]] MOA_INLINE bool has_opaqueness() const { return components > 0; }

  [[nodiscard]] MOA_INLINE const Real* at(const Index3& cell) const {
    return values + (cell[0] * stride[0] + cell[1] * stride[1] + cell[2]);
  }

  /// From there to the first component of a species' drive factors of N (0) or F (1), and of its
  /// dissipation along a storage axis.
  [[nodiscard]] MOA_INLINE std::ptrdiff_t drive(int species, int of_flux) const {
    return (1 + (5 * species + of_flux) * components) * pitch;
  }
  [[nodiscard]] MOA_INLINE std::ptrdiff_t dissipation(int species, int axis) const {
    return drive(species, 2 + axis);
  }
};

/// This rank's part of an open face. Both arrays are [species][variable][cell of the face].
template <class Real>
struct FaceArrays {
  const Real* outside = nullptr;  // N and F beyond it. Null if the block has no such face
  double* crossed = nullptr;      // the diagonal of N that a step has carried upward through it
  std::array<std::ptrdiff_t, 3> stride{};  // 0 across the face
  std::ptrdiff_t size = 0;
};

/// By storage axis, the low and the high one.
template <class Real>
using BlockFaces = std::array<std::array<FaceArrays<Real>, 2>, 3>;

/// One stage: out = x + base_weight (base − x), with x = in − Δt ∇·flux(in). It is that of one
/// group and kind, or of a whole group if the closure sees both kinds.
template <class Real>
struct AdvectionStage {
  struct Arrays {
    const Real* in;
    const Real* base;
    Real* out;       // may be `base`
    Real* pressure;  // at the block's first cell: P of `in`, if it is found in the cells
  };

  int species;  // the first: group × kind_count + kind
  std::array<Arrays, kind_count> kinds;
  double base_weight;
  Vector3 courant;                          // c Δt/Δx, and 0 for an axis with one cell
  const Opaqueness* opaqueness = nullptr;   // of the first species, and then of the second
  CellTerms<Real> cell_terms{};             // may take its place
  const BlockFaces<Real>* faces = nullptr;  // if the box has open ones
  double step_weight = 0;                   // of this stage's fluxes in the whole step
};

/// Mixing for one time span. Hamiltonians are multiplied by that span.
template <class Real>
struct MixingStep {
  int species;  // groups × kinds, with the kind fastest
  Real* const* state;
  const PackedMatrix* linear_hamiltonian;
  double coupling;
  Vector3 carrier;               // cK, along x, y and z
  const Opaqueness* opaqueness;  // for each species, or null
  CellTerms<Real> cell_terms;    // may take its place
  double span_s;
};

/// `scratch` is aligned, and holds as many numbers as the matching function below says.
template <class Real>
struct Kernels {
  /// Fills the stage's P, if that is found in the cells. It needs the scratch of mixing.
  void (*close)(const KernelSetup&, const AdvectionStage<Real>&, const Tile&, Real* scratch);
  void (*advect)(const KernelSetup&, const AdvectionStage<Real>&, const Tile&, Real* scratch);
  void (*mix)(const KernelSetup&, const MixingStep<Real>&, const Tile&, Real* scratch);
};

/// From one variable to the next in a row of advection's scratch, with a gap for the row's ends.
template <class Real>
MOA_INLINE constexpr std::ptrdiff_t scratch_pitch(int cells) {
  return in_odd_lines(cells + row_padding<Real>, row_padding<Real>);
}

/// The kinds that one stage of advection moves.
MOA_INLINE constexpr int kinds_in_stage(const KernelSetup& setup) {
  return setup.sees_both_kinds ? kind_count : 1;
}

/// Room for the states on both sides of all faces of a tile, if the closure wants them gathered.
template <class Real>
MOA_INLINE constexpr std::ptrdiff_t face_queue_stride(const KernelSetup& setup,
                                                      const Index3& tile) {
  const auto [planes, rows, cells] = tile;
  const int faces = 3 * planes * rows * cells + rows * cells + planes * cells + planes * rows;
  return setup.cells_per_call > 0 && !setup.closes_in_cells ? scratch_pitch<Real>(2 * faces) : 0;
}

/// For tiles of at most `tile` cells.
template <class Real>
MOA_INLINE constexpr std::size_t advection_scratch(const KernelSetup& setup, const Index3& tile) {
  const std::size_t rows = 2 * tile[1] + 11;  // advection.hpp lists them
  const std::size_t matrices =
      std::size_t{1} * kinds_in_stage(setup) * setup.flavors * setup.flavors;
  return rows * (4 * matrices * scratch_pitch<Real>(tile[2]) + row_padding<Real>)+2 *
             row_padding<Real> +
         10 * matrices * face_queue_stride<Real>(setup, tile);
}

/// For each species, a vector of cells needs six slopes, the state, the trial, and room for notes.
inline constexpr int mixing_states = 9;

/// How many cells mix side by side with a looped closure or a plug-in, padding included. Many
/// groups get fewer, to bound the scratch.
template <class Real>
MOA_INLINE constexpr int mixing_batch(const KernelSetup& setup) {
  constexpr int most_states = 1 << 16;
  const int wanted = std::min(2 * setup.cells_per_call, most_states / setup.species);
  return std::max(2, wanted / row_padding<Real>) * row_padding<Real>;
}

/// That also holds a whole row of a group's N, F and P.
template <class Real>
MOA_INLINE constexpr std::size_t mixing_scratch(const KernelSetup& setup) {
  constexpr std::size_t matrices = 4 * mixing_states + 10;  // with a closure's N, F and P
  return matrices * setup.species * setup.flavors * setup.flavors *
         scratch_pitch<Real>(std::max(mixing_batch<Real>(setup), largest_tile[2] / 4));
}

/// Each sets its own members of `kernels`.
template <InstructionSet Set, class Real>
void advection_kernels_for(const KernelSetup& setup, Kernels<Real>& kernels);
template <InstructionSet Set, class Real>
void mixing_kernels_for(const KernelSetup& setup, Kernels<Real>& kernels);

}  // namespace moa::moment
