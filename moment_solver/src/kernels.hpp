// What the solver asks of its hot loops, which are compiled once for each instruction set.
// Indices and strides here are in storage order: the last axis is contiguous.
#pragma once

#include <cstddef>

#include "core/case.hpp"
#include "core/instruction_set.hpp"

namespace moa::moment {

/// Rows are padded to a multiple of this, the doubles in the widest vector.
inline constexpr int row_padding = 8;

struct Closure;

/// What stays the same through a run.
struct KernelSetup {
  int flavors;
  int closure_index;
  const Closure* closure;
  FluxLimit flux_limit;
  Reconstruction reconstruction;
  WaveSpeeds wave_speeds;
  double tolerance;
  Index3 axis;  // x, y or z for each storage axis
  std::array<std::ptrdiff_t, 3> stride;
  std::ptrdiff_t variable_stride;
};

/// A box of cells. `offset` leads from an array's start to the first of them.
struct Tile {
  std::ptrdiff_t offset;
  Index3 cells;
};

/// How collisions change the rest of a step for one group and kind, by packed component.
struct Opaqueness {
  std::array<PackedMatrix, 2> drive;  // `drive_factor` of N and of F
  /// The share of HLLE's dissipation of N that is kept along each axis. All of it would swamp the
  /// diffusion through cells that are many mean free paths wide.
  std::array<PackedMatrix, 3> dissipation;
};

/// One stage for one group and kind: out = x + base_weight (base − x), with x = in − Δt ∇·flux(in).
struct AdvectionStage {
  const double* in;
  const double* base;
  double* out;  // may be `base`
  double base_weight;
  Vector3 courant;                     // c Δt/Δx, and 0 for an axis with one cell
  const double* other_kind = nullptr;  // its `in`, if the closure sees both kinds
  const Opaqueness* opaqueness = nullptr;
};

/// Mixing for one time span. Hamiltonians are multiplied by that span.
struct MixingStep {
  int species;  // groups × kinds, with the kind fastest
  double* const* state;
  const PackedMatrix* linear_hamiltonian;
  double coupling;
  const Opaqueness* opaqueness;  // for each species, or null
};

/// `scratch` is aligned, and as long as the matching function below says.
struct Kernels {
  void (*advect)(const KernelSetup&, const AdvectionStage&, const Tile&, double* scratch);
  void (*mix)(const KernelSetup&, const MixingStep&, const Tile&, double* scratch);
};

MOA_INLINE constexpr std::size_t advection_scratch(int flavors, const Index3& tile) {
  return std::size_t{4} * flavors * flavors * (tile[1] + 2) * (tile[2] + 2 * row_padding);
}

MOA_INLINE constexpr std::size_t mixing_scratch(int flavors, int species) {
  constexpr std::size_t states = 8;  // six slopes, the state and the trial
  return states * species * 4 * flavors * flavors * row_padding;
}

/// A closure on the lanes of vectors, one at a time. Arrays are [moment][component][lane].
void pressure_by_lanes(const Closure& closure, int flavors, int lanes, const double* own,
                       const double* other, double* result);

template <InstructionSet Set>
Kernels kernels_for(const KernelSetup& setup);

}  // namespace moa::moment
