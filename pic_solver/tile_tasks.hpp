#pragma once

#include <span>

#include "pic_solver/block_fields.hpp"
#include "pic_solver/particle_array.hpp"
#include "pic_solver/plan.hpp"
#include "pic_solver/ray_motion.hpp"
#include "pic_solver/team.hpp"

namespace moa::pic {

/// The tiles from `begin` to `end`.
struct TileRange {
  int begin;
  int end;
};

/// The tasks of a block (tiling.hpp), with the arrays that they read and write. It hands them to
/// the kernels, and carries fields between the block and its tiles. A function that takes a team is
/// called by all its threads; the others may run for several fields at once.
template <class Real>
class TileTasks {
 public:
  /// For fields laid out like `fields`.
  TileTasks(const Plan& plan, const Block& block, const BlockFields& fields,
            const KernelChoice& choice, InstructionSet set);

  [[nodiscard]] int lanes() const { return kernels_.lanes; }
  [[nodiscard]] int most_threads() const { return static_cast<int>(scratch_.size()); }

  [[nodiscard]] TileRange all_tiles() const { return {0, static_cast<int>(tiles_.size())}; }

  /// Those that need no cell of another rank, and the others.
  [[nodiscard]] TileRange interior_tiles() const { return {0, interior_count_}; }
  [[nodiscard]] TileRange border_tiles() const { return {interior_count_, all_tiles().end}; }

  /// Gives tiles one field of a stage's Hamiltonian: `factor` times the block's, plus `offset`.
  void load(TileRange tiles, int stage, const BlockFields& fields, int field, double factor,
            double offset);

  /// Adds `factor` times the first of `fields` to the first field of that Hamiltonian.
  void add_to_first_field(TileRange tiles, int stage, const BlockFields& fields, double factor);

  /// Takes the tiles' particles through a Runge–Kutta stage, and deposits them for the next.
  void run_stage(const Team& team, TileRange tiles, int stage, const RayMotion& motion,
                 std::span<const OwnTerms> own, ParticleArray<Real>& particles);

  /// Moves particles to their new homes, along the axes that the block spans.
  void move(const Team& team, const RayMotion& motion, ParticleArray<Real>& particles);

  /// The same for the particles of `run_stage`, unless its last stage has done so already.
  void finish_moves(const Team& team, const RayMotion& motion, ParticleArray<Real>& particles);

  /// Deposits the difference (`part` 0) or the sum (1) of some rays, with 1 or 4 moment weights.
  void deposit(const Team& team, RayRange rays, std::span<const RayStep> steps,
               const ParticleArray<Real>& particles, int part, int moments);

  /// Sets one field to the sum of what the tasks have last deposited, which was for `rays`.
  void collect(RayRange rays, int field, BlockFields& target) const;

 private:
  struct Tile {
    TileBox box;
    TileGeometry geometry;
    std::vector<FieldRun> runs;
    std::ptrdiff_t set_size;     // of a set of fields
    std::ptrdiff_t first_field;  // the sum of `set_size` over the tiles before it
    std::ptrdiff_t ray_size;     // of one ray's stored Hamiltonians
    std::ptrdiff_t first_stored;
  };

  /// What each thread has for itself.
  struct ThreadScratch {
    AlignedArray<Real> of_kernels;
    std::vector<Real> face;
  };

  [[nodiscard]] int chunks_of(RayRange rays) const;
  [[nodiscard]] Real* deposited(const Tile& tile, int chunk) const;
  [[nodiscard]] Real* stage_fields(const Tile& tile, int stage) const;

  /// A tile that is the whole block holds all particles of its rays, so the last stage can move
  /// each ray while it is still in the cache. Open faces must see the particles before they move.
  [[nodiscard]] bool moves_in_last_stage() const { return tiles_.size() == 1 && is_periodic_; }

  /// One pass over some rays on some tiles.
  struct Pass {
    TileRange tiles;
    RayRange rays;
    int fields;  // that it deposits
    bool backwards;
  };
  template <class Work>
  void for_batches(const Team& team, const Pass& pass, std::span<const RayStep> steps,
                   const ParticleArray<Real>& particles, const Work& work);

  Kernels<Real> kernels_;
  TransferLoops<Real> loops_;
  Index3 order_;
  std::size_t cell_count_;
  RayRange all_rays_;
  int components_;
  int stored_stages_;
  bool is_periodic_;
  int skew_ = 0;
  std::vector<Tile> tiles_;  // the interior ones first
  int interior_count_ = 0;
  int most_chunks_ = 1;
  AlignedArray<Real> stage_fields_;  // [tile][stage]
  AlignedArray<Real> deposited_;     // [tile][chunk]
  AlignedArray<Real> stored_;        // [tile][ray]
  std::vector<ThreadScratch> scratch_;
};

}  // namespace moa::pic
