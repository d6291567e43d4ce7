#include "theory/branches.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/constants.hpp"

namespace moa::theory {
namespace {

constexpr int steps_along_branch = 32;

/// The roots at even steps from `start` towards `end_per_cm`, up to the first gap or jump. No
/// signal is faster than light, so in one step the frequency moves by at most c |Δk|.
std::vector<Mode> follow_branch(const std::function<Mode(const Vector3&)>& root_at,
                                const Mode& start, const Vector3& end_per_cm) {
  const Vector3 step = (1.0 / steps_along_branch) * (end_per_cm - start.k_per_cm);
  const double largest_change_per_s =
      constants::light_speed_cm_per_s * norm(step) + start.growth_rate_per_s / 4;
  std::vector<Mode> roots{start};
  for (int i = 1; i <= steps_along_branch; ++i) {
    const Mode next = root_at(start.k_per_cm + i * step);
    if (!next.unstable() ||
        std::abs(next.frequency_per_s - roots.back().frequency_per_s) > largest_change_per_s) {
      break;
    }
    roots.push_back(next);
  }
  return roots;
}

}  // namespace

bool share_branch(const LinearTheory& linear, const Mode& multi_angle, const Mode& moment) {
  if (!multi_angle.unstable() || !moment.unstable()) {
    return false;
  }
  const double tolerance_per_s = linear.branch_tolerance_per_s(multi_angle);
  const auto agree = [&](const Mode& first, const Mode& second) {
    return std::abs(first.frequency_per_s - second.frequency_per_s) < tolerance_per_s;
  };
  if (multi_angle.k_per_cm == moment.k_per_cm) {
    return agree(multi_angle, moment);
  }
  const double slowest_per_s = multi_angle.growth_rate_per_s / 20;
  const std::vector<Mode> exact =
      follow_branch([&](const Vector3& k) { return linear.multi_angle(k, slowest_per_s); },
                    multi_angle, moment.k_per_cm);
  const std::vector<Mode> closed = follow_branch([&](const Vector3& k) { return linear.moment(k); },
                                                 moment, multi_angle.k_per_cm);
  for (std::size_t i = 0; i < exact.size(); ++i) {
    const std::size_t from_other_end = steps_along_branch - i;
    if (from_other_end < closed.size() && agree(exact[i], closed[from_other_end])) {
      return true;
    }
  }
  return false;
}

std::optional<Mode> counterpart(const LinearTheory& linear, const Mode& multi_angle,
                                const Mode& fastest) {
  if (!fastest.unstable() || !multi_angle.unstable() ||
      share_branch(linear, multi_angle, fastest)) {
    return fastest;
  }
  return misses_instability(fastest, multi_angle) ? std::optional(Mode()) : std::nullopt;
}

void set_spurious_maximum_apart(const LinearTheory& linear, const Mode& multi_angle, Mode& physical,
                                Mode& spurious) {
  if (!linear.crossing().exists || linear.scales().slow || !multi_angle.known() ||
      physical.growth_rate_per_s <= 2 * multi_angle.growth_rate_per_s ||
      share_branch(linear, multi_angle, physical)) {
    return;
  }
  if (spurious.known() && physical.growth_rate_per_s > spurious.growth_rate_per_s) {
    spurious = physical;
  }
  physical = linear.moment_version_of(multi_angle);
}

std::string off_branch_reason(const Mode& multi_angle, const Mode& fastest) {
  return fmt::format(
      "the closure's fastest mode, at k = ({:.3g}) /cm, is not on the branch of the multi-angle "
      "one, at k = ({:.3g}) /cm",
      fmt::join(fastest.k_per_cm, ", "), fmt::join(multi_angle.k_per_cm, ", "));
}

}  // namespace moa::theory
