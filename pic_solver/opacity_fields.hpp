#pragma once

#include "pic_solver/particle_runs.hpp"
#include "pic_solver/plan.hpp"

namespace moa::pic {

/// The collision rates of each flavor in the cells of a lattice, with their slopes. The slopes are
/// limited, so the edge of a body stays sharp.
class OpacityFields {
 public:
  /// Rates are in 1/s, and the equilibrium is in units of the density scale.
  enum Quantity : std::uint8_t { absorption, equilibrium, scattering, quantity_count };

  OpacityFields(const Plan& plan, const Block& lattice);

  /// Along which the values change.
  [[nodiscard]] const std::vector<int>& axes() const { return axes_; }

  /// In the cells of a run. `species` is a group and a kind.
  [[nodiscard]] const double* values(Quantity quantity, int species, int flavor,
                                     const RunPlace& place) const {
    return &values_[index_of(quantity, species, flavor, place.in_storage)];
  }

  /// From there to the slopes along `axes()[i]`, for each cell width, it is (i + 1) times this.
  [[nodiscard]] std::ptrdiff_t slope_stride() const { return cells_[2]; }

  /// Whether a quantity is above zero in any cell of a run, for any species of a group.
  [[nodiscard]] bool acts(Quantity quantity, int group, const RunPlace& place) const;

 private:
  [[nodiscard]] std::size_t index_of(Quantity quantity, int species, int flavor,
                                     const Index3& in_storage) const;

  int flavors_;
  int species_;
  Index3 cells_;  // in storage order
  std::vector<int> axes_;
  std::vector<double> values_;  // [plane][row][species][flavor][quantity][value or slope][cell]
};

}  // namespace moa::pic
