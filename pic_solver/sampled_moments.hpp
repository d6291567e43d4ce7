// Puts the moments of both kinds together from deposits of what the lattice stores.
#pragma once

#include "core/mesh/moment_fields.hpp"
#include "core/physics/rays.hpp"
#include "pic_solver/block_fields.hpp"

namespace moa::pic {

class SampledMoments {
 public:
  /// `first_cell` is the block's first, among the cells of the deposits.
  SampledMoments(const Case& setup, const Block& block, MomentCount count,
                 const Index3& first_cell = {});

  /// Adds deposits of the difference (`part` 0) or the sum (1), as `count` moments from `first` on.
  void add_matrices(const BlockFields& deposited, int part, int first, int count);

  /// The same for the traces, whose deposits have one component.
  void add_traces(const BlockFields& deposited, int part, int first, int count);

  /// If the plan `has_constant_traces`, they stay as they were at the start, the same in every
  /// cell. This adds them for all moments.
  void add_initial_traces(std::span<const Ray> rays);

  [[nodiscard]] MomentFields take() { return std::move(fields_); }

 private:
  /// Adds `factor` times a deposited field to one component: ρ = (sum + difference)/2, and
  /// ρ̄* = (sum − difference)/2.
  void add(const BlockFields& deposited, int field, int part, int moment, int component,
           double factor);

  const Block& block_;
  Index3 first_cell_;
  int flavors_;
  double scale_per_cm3_;
  MomentFields fields_;
};

}  // namespace moa::pic
