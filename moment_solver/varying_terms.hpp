#pragma once

#include "core/compute/aligned_array.hpp"
#include "core/problem/local_case.hpp"
#include "moment_solver/storage.hpp"

namespace moa::moment {

/// The matter and the collisions of a block whose cells each have their own. It does for them what
/// `CollisionStep` does for a uniform, periodic box.
template <class Real>
class VaryingTerms {
 public:
  /// All arguments must outlive it.
  VaryingTerms(const Problem& problem, const Block& block, const Storage& storage);

  /// The bytes that it needs for each cell.
  static double bytes_per_cell(const Problem& problem, int real_bytes);

  [[nodiscard]] const CellTerms<Real>& terms() const { return terms_; }

  /// Sets the drive factors, and the decays of `collide`.
  void set_step(double step_s);

  /// `state` has an array for each group and kind.
  void collide(const std::vector<Real*>& state, SplitPoint point, EmissionTally& tally) const;

 private:
  /// Of a species in a row of cells, each a matrix: the rates at which N and F decay, in 1/s, what
  /// a step leaves of them, and the equilibrium.
  enum Field : std::uint8_t {
    density_rate,
    flux_rate,
    density_left,
    flux_left,
    equilibrium,
    field_count
  };

  [[nodiscard]] std::size_t index_of(int row, int species, Field field, int component) const;
  [[nodiscard]] Real* terms_at(const Index3& in_storage);
  void set_cell(const Index3& in_storage, const std::vector<CollisionRates>& rates);
  void set_dissipation(const ProfileOnGrid& places, LocalCase& local);
  void collide_row(int row, int species, SplitPoint point, Real* values, double* emitted) const;

  const Problem& problem_;
  const Block& block_;
  const Layout& layout_;
  Index3 order_;
  Index3 cells_;  // in storage order
  int flavors_;
  int species_;  // whose collisions it holds: all or none
  double scale_per_cm3_;
  double step_s_ = 0;
  AlignedArray<Real> for_kernels_;
  CellTerms<Real> terms_;
  std::vector<double> fields_;  // [row][species][field][component][cell]
};

}  // namespace moa::moment
