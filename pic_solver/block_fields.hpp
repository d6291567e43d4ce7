#pragma once

#include <vector>

#include "core/compute/aligned_array.hpp"
#include "core/mesh/tiles.hpp"
#include "pic_solver/field_loops.hpp"
#include "pic_solver/kernels.hpp"

namespace moa::pic {

/// Four moments of a traceless matrix on a block, as [moment][component][cell]. Tiles work on
/// private copies of their part. Only a block that shares the domain with other ranks has a halo.
class BlockFields {
 public:
  BlockFields(const Block& block, int flavors);

  [[nodiscard]] double* data() const { return values_.data(); }
  [[nodiscard]] const Layout& layout() const { return layout_; }

  /// The start of one field, halo included.
  [[nodiscard]] double* field(int number) const {
    return data() + number * layout_.component_stride;
  }

  /// Calls `visit(local cell)` for all cells, halo included.
  template <class Visit>
  void for_each_cell(Visit&& visit) const {
    for_each_index(
        {cells_[0] + 2 * halo_[0], cells_[1] + 2 * halo_[1], cells_[2] + 2 * halo_[2]},
        [&](const Index3& i) {
          visit(from_storage(order_, Index3{i[0] - halo_[0], i[1] - halo_[1], i[2] - halo_[2]}));
        });
  }

  /// Where each cell of a tile's field, halo included, lies in a field here.
  [[nodiscard]] std::vector<FieldRun> runs_of(const TileBox& box, const TileGeometry& tile) const;

 private:
  Index3 order_;
  Index3 cells_;  // in storage order, like the next two
  Index3 halo_;
  std::array<std::ptrdiff_t, 3> stride_;
  Layout layout_;
  AlignedArray<double> values_;
};

}  // namespace moa::pic
