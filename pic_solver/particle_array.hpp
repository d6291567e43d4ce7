#pragma once

#include <vector>

#include "core/compute/aligned_array.hpp"
#include "core/mesh/block.hpp"

namespace moa::pic {

/// The particles of a block, as [ray][component][cell]. Each is kept under its home cell, the one
/// nearest to it, and rows are padded with zeros to whole vectors.
template <class Real>
class ParticleArray {
 public:
  ParticleArray(const Block& block, int rays, int components, int lanes);

  [[nodiscard]] Real* data() const { return values_.data(); }
  [[nodiscard]] const Layout& layout() const { return layout_; }

  [[nodiscard]] int components() const { return components_; }

  /// The first component of a ray's particle in a cell.
  [[nodiscard]] Real* at(int ray, const Index3& cell) const {
    return array(ray, 0) + layout_.offset(cell);
  }

  void clear(int ray, const Index3& cell) {
    for (int c = 0; c < components_; ++c) {
      at(ray, cell)[c * layout_.component_stride] = 0;
    }
  }

  /// Moves all particles of a ray by −1, 0 or 1 cells along each storage axis that the block spans.
  /// `face` is room to work in. Several rays may be moved at once, each with its own.
  void shift_in_block(int ray, const Index3& move, std::vector<Real>& face);

  /// The same for all rays, along the axes that are split between ranks. Collective.
  void shift_between_ranks(const std::vector<Index3>& moves);

 private:
  [[nodiscard]] Real* array(int ray, int component) const {
    return data() + (std::ptrdiff_t{ray} * components_ + component) * layout_.component_stride;
  }
  [[nodiscard]] std::ptrdiff_t face_size(int axis) const;

  template <class Visit>
  void for_each_face_run(Real* values, int axis, int index, Visit visit) const;
  void take_leaving(Real* values, int axis, int sign, Real* face) const;
  void slide(Real* values, int axis, int sign) const;
  void put_arriving(Real* values, int axis, int sign, const Real* face) const;
  void rotate_rows(Real* values, std::ptrdiff_t rows, std::ptrdiff_t pitch, int sign) const;
  void pass_on(const std::vector<Index3>& moves, int axis, int sign);

  const Block& block_;
  int components_;
  Index3 order_;
  Index3 cells_;                          // in storage order
  std::array<std::ptrdiff_t, 3> stride_;  // in storage order
  Layout layout_;
  AlignedArray<Real> values_;
  std::vector<Real> leaving_;
  std::vector<Real> arriving_;
};

}  // namespace moa::pic
