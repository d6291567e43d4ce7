// Collisions, which both solvers split from the rest of a step and solve exactly.
//
//   ∂t ρ = (c/2){κ_a, ρ_eq − ρ} + (c/2){κ_s, ⟨ρ⟩ − ρ}
//
// κ is diagonal in flavor, so each packed component decays on its own, at the mean of its two
// flavors' rates.
#pragma once

#include <vector>

#include "core/mesh/block.hpp"

namespace moa {

/// Of one group and kind, for each packed component.
struct CollisionRates {
  PackedMatrix absorption_per_s{};
  PackedMatrix scattering_per_s{};
  PackedMatrix equilibrium_per_cm3{};
};

/// For every group and kind, with the kind fastest.
std::vector<CollisionRates> collision_rates(const Case& setup);

/// In single precision, collisions that change a number by a smaller share in a step drown in
/// round-off.
inline constexpr double least_depth_in_single = 1e-5;

/// Where collisions act: before a step, after it, or between two, which is both at once.
enum class SplitPoint : std::uint8_t { before, between, after };

/// What is left of a quantity that decays by exp(−`depth`) in a step, split into equal halves.
double even_decay(double depth, SplitPoint point);

/// The same for a quantity y′ = S − γy that the rest of the step drives, with depth = γΔt. Equal
/// halves would lose its balance y = S/γ once the depth nears 1, and with it the diffusion limit
/// and the quantum Zeno effect. These factors, with S scaled by `drive_factor`, keep both the free
/// decay and that balance exact at any depth, at the ends of a step and as the mean within it.
double driven_decay(double depth, SplitPoint point);
double drive_factor(double depth);

/// Its two parts, from the exp(−depth) of the whole step.
inline constexpr auto driven_decay_before = [](double whole) { return 2 * whole / (1 + whole); };
inline constexpr auto driven_decay_after = [](double whole) { return (1 + whole) / 2; };

/// What each cell of a block has emitted less what it has absorbed, in cm⁻³.
class EmissionTally {
 public:
  explicit EmissionTally(const Block& block);

  /// A row of cells, by its plane and row in storage order.
  [[nodiscard]] double* row(int plane, int row) {
    return &values_[(static_cast<std::size_t>(plane) * cells_[1] + row) * cells_[2]];
  }
  [[nodiscard]] double sum() const;
  [[nodiscard]] StateArray state() { return {"net_emission", values_.data(), layout_}; }

 private:
  Index3 cells_;  // in storage order
  Layout layout_;
  std::vector<double> values_;
};

}  // namespace moa
