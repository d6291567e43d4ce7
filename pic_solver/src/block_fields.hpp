#pragma once

#include "core/aligned_array.hpp"
#include "core/halo.hpp"
#include "core/tiles.hpp"
#include "kernels.hpp"

namespace moa::pic {

/// The most cells of a tile along each storage axis, so that its fields stay in a core's own cache.
Index3 largest_tile(int dimensions, int row_cells);

TileGeometry tile_geometry(int dimensions, const Index3& cells, int lanes);

/// Four moments of a traceless matrix on a block with its halo, as [moment][component][cell]. Tiles
/// work on private copies of their part.
class BlockFields {
 public:
  BlockFields(const Block& block, int flavors);

  [[nodiscard]] double* data() const { return values_.data(); }
  [[nodiscard]] const Layout& layout() const { return layout_; }

  void clear(int field);

  /// Adds one of a tile's fields, halo included.
  void add(int field, const TileBox& box, const TileGeometry& tile, const double* tile_fields);

  /// Copies all fields to a tile, halo included, times `factor` and plus their `offsets`.
  template <class Real>
  void copy_to(const TileBox& box, const TileGeometry& tile, double factor,
               const std::vector<double>& offsets, Real* tile_fields) const {
    for (int field = 0; field < layout_.components; ++field) {
      const double offset = offsets[field];
      for_each_row(field, box, tile, [&](const double* row, std::ptrdiff_t place, int length) {
#pragma omp simd
        for (int k = 0; k < length; ++k) {
          tile_fields[place + k] = static_cast<Real>(factor * row[k] + offset);
        }
      });
    }
  }

 private:
  /// Calls `visit(row here, its place in the tile's fields, length)`.
  template <class Visit>
  void for_each_row(int field, const TileBox& box, const TileGeometry& tile, Visit visit) const {
    double* corner = data() + field * layout_.component_stride + box.first[0] * stride_[0] +
                     box.first[1] * stride_[1] + box.first[2];
    for (int i = 0; i < box.cells[0] + 2 * halo_[0]; ++i) {
      for (int j = 0; j < box.cells[1] + 2 * halo_[1]; ++j) {
        visit(corner + i * stride_[0] + j * stride_[1],
              field * tile.field_size + i * tile.plane_pitch + j * tile.row_pitch,
              box.cells[2] + 2 * halo_[2]);
      }
    }
  }

  Index3 halo_;                           // in storage order
  std::array<std::ptrdiff_t, 3> stride_;  // in storage order
  Layout layout_;
  AlignedArray<double> values_;
};

}  // namespace moa::pic
