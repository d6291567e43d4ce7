#pragma once

#include "moment_solver/closures/closure.hpp"
#include "moment_solver/closures/joint_basis.hpp"

namespace moa::moment {

/// The closure of joint_map.hpp, one cell at a time. The solver's kernels take its maps instead.
class JointClosure final : public PreparedClosure {
 public:
  explicit JointClosure(const ReferenceState& reference);

  void close(int species, const ClosureCells<double>& cells) const override;

  /// Coherences that the two kinds draw on their own would be the moments of a huge S.
  void adapt_perturbation(int group, GroupMoments& moments) const override;

  [[nodiscard]] std::vector<std::string> warnings() const override;

  /// Of each group.
  [[nodiscard]] std::vector<JointMap> maps() const;

 private:
  std::vector<JointGroup> groups_;
};

Closure joint_closure();

}  // namespace moa::moment
