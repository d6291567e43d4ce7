#pragma once

#include <vector>

#include "core/compute/aligned_array.hpp"
#include "core/mesh/halo.hpp"
#include "moment_solver/storage.hpp"

namespace moa::moment {

/// P in the cells of a periodic block, for the kinds that are advected side by side.
template <class Real>
class PressureArrays {
 public:
  PressureArrays(const Problem& problem, const Block& block, int kinds)
      : storage_(problem, block.grid, block.cells, 6),
        halo_(block, storage_.layout, storage_.halo, Halo::Coverage::faces) {
    for (int kind = 0; kind < kinds; ++kind) {
      arrays_.emplace_back(storage_.size);
    }
  }

  [[nodiscard]] const Layout& layout() const { return storage_.layout; }

  [[nodiscard]] Real* first_cell(int species) const {
    return arrays_[species % arrays_.size()].data() + storage_.layout.origin;
  }

  /// Collective.
  void fill_halos() {
    for (const AlignedArray<Real>& array : arrays_) {
      halo_.begin_fill(array.data());
      halo_.end_fill(array.data());
    }
  }

 private:
  Storage storage_;
  Halo halo_;
  std::vector<AlignedArray<Real>> arrays_;
};

}  // namespace moa::moment
