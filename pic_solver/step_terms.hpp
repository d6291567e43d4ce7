#pragma once

#include <limits>

#include "pic_solver/kernels.hpp"
#include "pic_solver/plan.hpp"

namespace moa::pic {

/// The coefficients of the particles' equation during one step, all multiplied by its length.
class StepTerms {
 public:
  explicit StepTerms(const Plan& plan);

  /// Whether there is a vacuum or matter term, or a drive factor of collisions.
  [[nodiscard]] bool has_own_terms() const { return hamiltonian_.exists() || !rates_.empty(); }

  void set(double start_s, double length_s);

  [[nodiscard]] double length_s() const { return length_s_; }

  /// A field of H_E or H_F is `coupling` times the deposited one, plus its entry in `offsets`.
  [[nodiscard]] double coupling() const { return coupling_per_s_ * length_s_; }
  [[nodiscard]] const std::vector<double>& offsets() const { return offsets_; }

  /// [group][kind]
  [[nodiscard]] const std::vector<OwnTerms>& own() const { return own_; }

 private:
  void set_length(double length_s);

  int flavors_;
  double coupling_per_s_;
  MovingFrame frame_;
  OwnHamiltonian hamiltonian_;
  std::vector<CollisionRates> rates_;  // empty unless all cells share them
  double length_s_ = std::numeric_limits<double>::quiet_NaN();
  std::vector<double> offsets_;
  std::vector<OwnTerms> own_;
};

}  // namespace moa::pic
