// What the lattice asks of its hot loops, which are compiled once for each instruction set.
// Indices here are in storage order: planes, rows, and the contiguous cells of a row.
//
// Mixing keeps a matrix's trace, so a particle stores each matrix without it: flavors² − 1 reals,
// packed like a Hermitian with the last diagonal element subtracted and left out. It stores the
// difference ρ − ρ̄* and the sum ρ + ρ̄*. Only the difference enters H, and without a vacuum term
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
  Real* scratch;      // aligned, and `scratch_size` long
};

/// What a Runge–Kutta stage needs besides. Hamiltonians are multiplied by the step length.
template <class Real>
struct StageData {
  std::array<const Real*, 4> fields;  // H_E and H_F of each stage so far
  const PackedMatrix* linear;         // [group][kind]
  int stored_stages;
  Real* stored;  // gathered Hamiltonians: [stage][ray][component][cell], from the first ray
  std::ptrdiff_t stored_stage_stride;
};

MOA_INLINE constexpr std::ptrdiff_t scratch_size(int flavors, const TileGeometry& tile) {
  return (6 * stored_size(flavors) + 4) * (tile.field_size + 3 * tile.plane_pitch);
}

template <class Real>
struct Kernels {
  int lanes;

  /// Gathers, advances through one stage, and deposits the difference for the next stage.
  std::array<void (*)(const Task<Real>&, const StageData<Real>&), 4> stage;

  /// Deposits the difference (`part` 0) or the sum (1) as it is, with 1 or 4 moment weights.
  void (*deposit)(const Task<Real>&, int part, int moments);
};

struct KernelChoice {
  int flavors;
  int shape_order;
  bool linear_terms;
};

template <InstructionSet Set, class Real>
Kernels<Real> kernels_for(const KernelChoice& choice);

}  // namespace moa::pic
