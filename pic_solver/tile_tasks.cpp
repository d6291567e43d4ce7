#include "pic_solver/tile_tasks.hpp"

#include "pic_solver/tiling.hpp"

namespace moa::pic {

template <class Real>
TileTasks<Real>::TileTasks(const Plan& plan, const Block& block, const BlockFields& fields,
                           const KernelChoice& choice, InstructionSet set)
    : kernels_(dispatch(set, [&]<InstructionSet Set>() { return kernels_for<Set, Real>(choice); })),
      loops_(dispatch(set, []<InstructionSet Set>() { return transfer_loops_for<Set, Real>(); })),
      order_(block.grid.storage_order()),
      cell_count_(block.cell_count()),
      all_rays_{0, static_cast<int>(plan.rays.size())},
      components_(stored_size(choice.flavors)),
      stored_stages_(plan.stored_stages),
      is_periodic_(plan.boundary.is_periodic()) {
  std::ptrdiff_t field_total = 0;
  std::ptrdiff_t stored_total = 0;
  std::ptrdiff_t most_scratch = 0;
  const Index3 largest = largest_tile(block.grid);
  for (const TileBox& box : cut_into_tiles(block, largest, lanes(), shape_reach)) {
    const TileGeometry geometry =
        tile_geometry(block.grid, box.cells, lanes(), sizeof(Real), choice.line);
    tiles_.push_back({.box = box,
                      .geometry = geometry,
                      .runs = fields.runs_of(box, geometry),
                      .set_size = geometry.field_size * 4 * components_,
                      .first_field = field_total,
                      .ray_size = geometry.slot * components_ * box.cells[0] * stored_stages_,
                      .first_stored = stored_total});
    field_total += tiles_.back().set_size;
    stored_total += tiles_.back().ray_size * all_rays_.end;
    most_scratch = std::max(most_scratch,
                            scratch_size(components_, choice.shape_order + 1, lanes(), geometry));
    interior_count_ += box.interior ? 1 : 0;
  }
  // The line kernel reads whole vectors from the first cell of a shape, which is mostly cell −1.
  // Shifting all fields by `skew_` puts that cell at an aligned address.
  skew_ = choice.line ? lanes() + 1 - shape_reach : 0;
  most_chunks_ = chunks_of(all_rays_);
  stage_fields_ = AlignedArray<Real>(stage_count * field_total + 2 * lanes());
  deposited_ = AlignedArray<Real>(most_chunks_ * field_total + 2 * lanes());
  stored_ = AlignedArray<Real>(stored_total);

  // Threads would spend longer meeting than working on a very small lattice.
  constexpr std::size_t few_particles = 8000;
  const std::size_t tasks =
      cell_count_ * all_rays_.end < few_particles ? 1 : tiles_.size() * most_chunks_;
  scratch_.resize(std::min<std::size_t>(tasks, omp_get_max_threads()));
  for (ThreadScratch& scratch : scratch_) {
    scratch.of_kernels = AlignedArray<Real>(most_scratch);
  }
}

template <class Real>
int TileTasks<Real>::chunks_of(RayRange rays) const {
  return chunk_count(tiles_.size(), cell_count_, rays.end - rays.begin);
}

template <class Real>
Real* TileTasks<Real>::deposited(const Tile& tile, int chunk) const {
  return &deposited_[skew_ + most_chunks_ * tile.first_field + chunk * tile.set_size];
}

template <class Real>
Real* TileTasks<Real>::stage_fields(const Tile& tile, int stage) const {
  return &stage_fields_[skew_ + stage_count * tile.first_field + stage * tile.set_size];
}

template <class Real>
void TileTasks<Real>::load(TileRange tiles, int stage, const BlockFields& fields, int field,
                           double factor, double offset) {
  for (int t = tiles.begin; t < tiles.end; ++t) {
    const Tile& tile = tiles_[t];
    loops_.copy(tile.runs.data(), tile.runs.data() + tile.runs.size(), fields.field(field), factor,
                offset, stage_fields(tile, stage) + field * tile.geometry.field_size);
  }
}

template <class Real>
void TileTasks<Real>::add_to_first_field(TileRange tiles, int stage, const BlockFields& fields,
                                         double factor) {
  for (int t = tiles.begin; t < tiles.end; ++t) {
    Real* const field = stage_fields(tiles_[t], stage);
    for (const FieldRun& run : tiles_[t].runs) {
      for (std::ptrdiff_t k = 0; k < run.length; ++k) {
        field[run.in_tile + k] += static_cast<Real>(factor * fields.field(0)[run.in_block + k]);
      }
    }
  }
}

template <class Real>
void TileTasks<Real>::collect(RayRange rays, int field, BlockFields& target) const {
  const int chunks = chunks_of(rays);
  std::fill_n(target.field(field), target.layout().component_stride, 0.0);
  for (const Tile& tile : tiles_) {
    for (int chunk = 0; chunk < chunks; ++chunk) {
      loops_.add(tile.runs.data(), tile.runs.data() + tile.runs.size(),
                 deposited(tile, chunk) + field * tile.geometry.field_size, target.field(field));
    }
  }
}

/// Clears each task's deposit, and calls `work(tile, first ray, batch)` for each of its batches.
template <class Real>
template <class Work>
void TileTasks<Real>::for_batches(const Team& team, const Pass& pass,
                                  std::span<const RayStep> steps,
                                  const ParticleArray<Real>& particles, const Work& work) {
  const int chunks = chunks_of(pass.rays);
  const int ray_count = pass.rays.end - pass.rays.begin;
  const auto stride = to_storage(order_, particles.layout().stride);
  const int at_once = kernels_.rays_at_once;
  const auto run_task = [&](int task) {
    const Tile& tile = tiles_[pass.tiles.begin + task / chunks];
    const int chunk = task % chunks;
    const int begin = pass.rays.begin + part_start(ray_count, chunks, chunk);
    const int end = pass.rays.begin + part_start(ray_count, chunks, chunk + 1);
    Task<Real> batch{.tile = tile.geometry,
                     .particle_stride = {stride[0], stride[1]},
                     .component_stride = particles.layout().component_stride,
                     .deposited = deposited(tile, chunk),
                     .scratch = scratch_[team.thread()].of_kernels.data()};
    std::fill_n(batch.deposited, pass.fields * tile.geometry.field_size, Real{0});
    const int batches = (end - begin + at_once - 1) / at_once;
    for (int b = 0; b < batches; ++b) {
      const int first = begin + at_once * (pass.backwards ? batches - 1 - b : b);
      batch.rays = &steps[first];
      batch.ray_count = std::min(at_once, end - first);
      const int next = pass.backwards ? -at_once : at_once;
      batch.next_batch = first + next >= begin && first + next + at_once <= end ? next : 0;
      batch.particles = particles.at(first, from_storage(order_, tile.box.first));
      work(tile, first, batch);
    }
  };
  team.share((pass.tiles.end - pass.tiles.begin) * chunks, run_task, pass.backwards);
}

template <class Real>
void TileTasks<Real>::run_stage(const Team& team, TileRange tiles, int stage,
                                const RayMotion& motion, std::span<const OwnTerms> own,
                                ParticleArray<Real>& particles) {
  // Every other stage runs backwards, and so begins with the rays that are still in the cache.
  const Pass pass{tiles, all_rays_, 4 * components_, stage % 2 == 1};
  for_batches(
      team, pass, motion.steps(), particles,
      [&](const Tile& tile, int first, const Task<Real>& batch) {
        kernels_.stage(batch, stage,
                       {.fields = {stage_fields(tile, 0), stage_fields(tile, 1),
                                   stage_fields(tile, 2), stage_fields(tile, 3)},
                        .own = own.data(),
                        .stored_stages = stored_stages_,
                        .stored = stored_.data() + tile.first_stored + first * tile.ray_size});
        if (stage == last_stage && moves_in_last_stage()) {
          for (int ray = first; ray < first + batch.ray_count; ++ray) {
            particles.shift_in_block(ray, motion.moves()[ray], scratch_[team.thread()].face);
          }
        }
      });
}

template <class Real>
void TileTasks<Real>::move(const Team& team, const RayMotion& motion,
                           ParticleArray<Real>& particles) {
  team.share(all_rays_.end, [&](int ray) {
    particles.shift_in_block(ray, motion.moves()[ray], scratch_[team.thread()].face);
  });
}

template <class Real>
void TileTasks<Real>::finish_moves(const Team& team, const RayMotion& motion,
                                   ParticleArray<Real>& particles) {
  if (!moves_in_last_stage()) {
    move(team, motion, particles);
  }
}

template <class Real>
void TileTasks<Real>::deposit(const Team& team, RayRange rays, std::span<const RayStep> steps,
                              const ParticleArray<Real>& particles, int part, int moments) {
  const int components = particles.components() / 2;
  for_batches(team, {all_tiles(), rays, moments * components, false}, steps, particles,
              [&](const Tile& /*tile*/, int /*first*/, const Task<Real>& batch) {
                kernels_.deposit(batch, components, part, moments);
              });
}

template class TileTasks<double>;
template class TileTasks<float>;

}  // namespace moa::pic
