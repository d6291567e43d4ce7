// What the lattice asks of its hot loops, which are compiled once for each instruction set.
// Indices here are in storage order: planes, rows, and the contiguous cells of a row.
//
// Mixing keeps a matrix's trace, so a particle stores each matrix without it: flavors² − 1 reals,
// packed like a Hermitian with the last diagonal element subtracted and left out. It stores the
// difference ρ − ρ̄* and the sum ρ + ρ̄*. Only the difference enters H, and without `OwnTerms`
// it evolves on its own, so three of the four stages never touch the sum.
#pragma once

#include <cstddef>

#include "core/case.hpp"
#include "core/instruction_set.hpp"
#include "pic_solver/shape.hpp"

namespace moa::pic {

MOA_INLINE constexpr int stored_size(int flavors) { return flavors * flavors - 1; }

/// The packed component that a stored one stands for.
MOA_INLINE constexpr int packed_component(int flavors, int stored) {
  return stored < flavors - 1 ? stored : stored + 1;
}

/// The index into `RayStep::shapes` of an RK4 stage. Stage 4 stands for the step's end.
MOA_INLINE constexpr int time_of(int stage) { return (stage + 1) / 2; }

/// One ray during one step.
struct RayStep {
  std::array<double, 4> moment_weights;        // 1 and the velocity, or others for sampling
  std::array<std::array<Shape, 3>, 3> shapes;  // [start, middle, end of the step][axis]
  int group;
};

/// The arrays of one tile. A field covers the tile and a halo of `shape_reach` cells; a set of
/// fields is [moment][component].
struct TileGeometry {
  int dimensions;
  Index3 cells;  // the last is a whole number of vectors
  std::ptrdiff_t volume;
  std::ptrdiff_t row_pitch;
  std::ptrdiff_t plane_pitch;
  std::ptrdiff_t field_size;
};

/// Some rays on one tile.
template <class Real>
struct Task {
  TileGeometry tile;
  const RayStep* rays;
  int ray_count;

  Real* particles;  // of the first ray, in the tile's first cell
  std::array<std::ptrdiff_t, 2> particle_stride;
  std::ptrdiff_t component_stride;

  double* deposited;  // a set of fields, which the kernel overwrites
  Real* scratch;      // aligned, and `Scratch::size` long
};

/// What one group and kind has for itself.
struct OwnTerms {
  PackedMatrix hamiltonian;  // vacuum and matter
  PackedMatrix drive;        // `drive_factor` of each component
};

/// What a Runge–Kutta stage needs besides. Hamiltonians are multiplied by the step length.
template <class Real>
struct StageData {
  std::array<const Real*, 4> fields;  // H_E and H_F of each stage so far
  const OwnTerms* own;                // [group][kind]
  int stored_stages;
  Real* stored;  // gathered Hamiltonians: [batch][stage][ray][vector of cells][component]
};

/// One dimension has a kernel of its own, for this shape order and this many stored stages. Its
/// fields all have one size, so that their addresses are constants.
constexpr int line_shape_order = 2;
constexpr int line_stored_stages = 1;
constexpr int line_tile_cells = 128;
constexpr std::ptrdiff_t line_field_size = line_tile_cells + 48;

/// Rays that are gathered and deposited together.
constexpr int batch_size = 4;

/// Where each of a task's buffers begins in its scratch. Those before `combined` have zeros around
/// them, which the deposit's filters read.
struct Scratch {
  std::ptrdiff_t next = 0, next_stride = 0;      // values to deposit: [ray][component][cell]
  std::ptrdiff_t spread = 0, spread_stride = 0;  // a plane for each ray, and one of zeros
  std::ptrdiff_t combined = 0;                   // a plane of H_E − v·H_F for each ray
  std::ptrdiff_t ring = 0;                       // up to three filtered planes for each ray
  std::ptrdiff_t gathered = 0;                   // the Hamiltonians of four stages
  std::ptrdiff_t size = 0;

  MOA_INLINE Scratch(int components, const TileGeometry& tile) {
    constexpr std::ptrdiff_t widest_vector = 16;
    const std::ptrdiff_t plane_cells = tile.volume / tile.cells[0];
    const std::ptrdiff_t gap = (2 * tile.row_pitch / widest_vector + 4) * widest_vector;
    next = 3 * widest_vector + (tile.dimensions == 3 ? 3 * plane_cells : 0);
    next_stride = tile.volume + next;
    spread = next + next_stride * components * batch_size + gap;
    spread_stride = tile.plane_pitch + gap;
    combined = spread + spread_stride * (batch_size + 1);
    ring = combined + tile.plane_pitch * batch_size;
    gathered = ring + 3 * plane_cells * batch_size;
    size = gathered + 4 * tile.volume * components * batch_size;
  }
};

template <class Real>
struct Kernels {
  int lanes;

  /// Gathers, advances through one stage, and deposits the difference for the next stage.
  void (*stage)(const Task<Real>&, int stage, const StageData<Real>&);

  /// Deposits the difference (`part` 0) or the sum (1) as it is, with 1 or 4 moment weights.
  void (*deposit)(const Task<Real>&, int components, int part, int moments);
};

struct KernelChoice {
  int flavors;
  int shape_order;
  bool own_terms;  // vacuum, matter or collisions
  bool line;       // one dimension, `line_shape_order`, `line_stored_stages` and no own terms
};

template <InstructionSet Set, class Real>
Kernels<Real> kernels_for(const KernelChoice& choice);

}  // namespace moa::pic
