#include "pic_solver/cost.hpp"

#include "pic_solver/compensation.hpp"
#include "pic_solver/tiling.hpp"

namespace moa::pic {
namespace {

double volume_with_halo(const Grid& grid, const Index3& block_cells, int halo) {
  double volume = 1;
  for (int axis = 0; axis < 3; ++axis) {
    volume *= block_cells[axis] + (grid.active(axis) ? 2.0 * halo : 0);
  }
  return volume;
}

/// The arrays of `TileTasks` with one thread, as if all tiles were like the largest.
double bytes_of_tasks(const Plan& plan, const Index3& cells, int lanes, int real_bytes) {
  const Grid grid = plan.lattice_grid();
  const Index3 largest = largest_tile(grid);
  Index3 tile_cells{};
  double tiles = 1;
  double block_volume = 1;
  double tiled_volume = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const int unit = axis == 2 ? lanes : 1;
    const int count = (cells[axis] + largest[axis] - 1) / largest[axis];
    tile_cells[axis] = (cells[axis] + count - 1) / count;
    tiles *= count;
    block_volume *= round_up(cells[axis], unit);
    tiled_volume *= static_cast<double>(count) * round_up(tile_cells[axis], unit);
  }
  const TileGeometry tile = tile_geometry(grid, tile_cells, lanes, real_bytes, false);
  const int components = stored_size(plan.setup.flavors);
  const int rays = static_cast<int>(plan.rays.size());
  const int chunks =
      chunk_count(static_cast<std::size_t>(tiles), static_cast<std::size_t>(block_volume), rays);
  const double fields = static_cast<double>(stage_count + chunks) * 4 * components *
                        static_cast<double>(tile.field_size);
  const double stored =
      static_cast<double>(tile.slot) * tile_cells[0] * components * plan.stored_stages * rays;
  const auto scratch =
      static_cast<double>(scratch_size(components, plan.setup.pic.shape_order + 1, lanes, tile));
  return real_bytes * (tiles * block_volume / tiled_volume * (fields + stored) + scratch);
}

/// Measured with two flavors in double precision, on one core with AVX2.
double seconds_per_particle(const Plan& plan, int real_bytes) {
  constexpr std::array by_dimensions{16e-9, 32e-9, 45e-9, 50e-9};
  const int dimensions = plan.needs.grid.dimensions();
  const double mixing =
      plan.only_streams() ? 0 : by_dimensions.at(dimensions) * real_bytes / sizeof(double);
  // Collisions work in double precision, whatever the particles are.
  const double colliding = !plan.background.has_collisions() ? 0 : dimensions == 0 ? 15e-9 : 85e-9;
  return plan.setup.flavors == 2 ? mixing + colliding : 3.8 * mixing + 2.5 * colliding;
}

}  // namespace

void estimate_cost(Plan& plan, const Index3& block_cells) {
  const Grid grid = plan.lattice_grid();
  const int components = stored_size(plan.setup.flavors);
  const int real_bytes =
      plan.setup.pic.precision == Precision::single_precision ? sizeof(float) : sizeof(double);
  const auto rays = static_cast<double>(plan.rays.size());
  if (grid.dimensions() == 0) {
    // The rows of a `CellGroup`, and the copy for checkpoints.
    plan.needs.bytes_per_rank = rays * ((9.0 * components + 7) * real_bytes + 4 * sizeof(double));
    plan.needs.core_seconds_per_step = rays * seconds_per_particle(plan, real_bytes);
    return;
  }
  const int lanes = vector_bytes(default_instruction_set()) / real_bytes;
  const Index3 cells = to_storage(grid.storage_order(), block_cells);
  const double particles = rays * cells[0] * cells[1] * round_up(cells[2], lanes);
  const int reals = 2 * components + (plan.has_constant_traces() ? 0 : 2);
  const double field_cells =
      2 * volume_with_halo(grid, block_cells, block_cells == grid.cells ? 0 : shape_reach) +
      (plan.compensated ? volume_with_halo(grid, block_cells, compensation_reach) : 0);
  plan.needs.bytes_per_rank = particles * reals * real_bytes +
                              field_cells * 4 * components * sizeof(double) +
                              bytes_of_tasks(plan, cells, lanes, real_bytes);
  plan.needs.core_seconds_per_step = particles * seconds_per_particle(plan, real_bytes);
}

}  // namespace moa::pic
