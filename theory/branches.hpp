// Which mode of a closure stands for a mode of multi-angle theory.
#pragma once

#include <optional>

#include "theory/linear_theory.hpp"

namespace moa::theory {

/// Whether two growing modes lie on one branch. Each theory's root is followed along the line to
/// the other's wavevector, for as long as it grows and does not jump. Somewhere they must agree.
bool share_branch(const LinearTheory& linear, const Mode& multi_angle, const Mode& moment);

/// What a closure error sets against `multi_angle`: the closure's `fastest` physical mode, if that
/// is of the same branch. If the closure misses the instability, its growth counts as zero. None if
/// it grows on another branch, and then `off_branch_reason` says why.
std::optional<Mode> counterpart(const LinearTheory& linear, const Mode& multi_angle,
                                const Mode& fastest);

/// On a line that passes beside the unstable band, a closure's highest maximum can be a mere cut
/// through its spurious branch. That then counts as spurious.
void set_spurious_maximum_apart(const LinearTheory& linear, const Mode& multi_angle, Mode& physical,
                                Mode& spurious);

std::string off_branch_reason(const Mode& multi_angle, const Mode& fastest);

}  // namespace moa::theory
