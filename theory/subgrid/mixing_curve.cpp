#include "theory/subgrid/mixing_curve.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <vector>

namespace moa::theory {
namespace {

/// With three flavors, P is zero here.
constexpr double most_mixing = 1.5;

struct SideSums {
  bool small_side_is_positive = false;
  double small = 0;
  double large = 0;
  double small_side_mean = 0;  // |⟨G⟩|

  explicit SideSums(std::span<const Patch> patches) {
    double total = 0;
    for (const Patch& patch : patches) {
      total += patch.weight;
    }
    small_side_is_positive = total < 0;
    for (const Patch& patch : patches) {
      if ((patch.g > 0) == small_side_is_positive) {
        small += std::abs(patch.weight);
        small_side_mean += patch.weight * patch.g;
      } else {
        large += std::abs(patch.weight);
      }
    }
    small_side_mean = small > 0 ? small_side_mean / small : 0;
  }

  [[nodiscard]] double depth() const { return large > 0 ? std::min(1.0, small / large) : 0; }
};

/// Sets the curve's width so that the large side loses as much lepton number as the small one.
MixingCurve with_conserving_width(MixingCurve curve, std::span<const Patch> patches) {
  const double highest = std::abs(
      std::ranges::max(patches, {}, [](const Patch& patch) { return std::abs(patch.g); }).g);
  double wanted = 0;
  std::vector<Patch> large;  // with |G/highest|^power in place of G
  large.reserve(patches.size());
  for (const Patch& patch : patches) {
    if (curve.is_on_small_side(patch.g)) {
      wanted += std::abs(patch.weight) * curve(patch.g);
    } else {
      large.push_back({std::pow(std::abs(patch.g) / highest, curve.power), std::abs(patch.weight)});
    }
  }
  // As a function of x = ln (width/highest)^power, it rises from 0 to I_large.
  const auto mixed = [&](double x) {
    const double scale = std::exp(x);
    double sum = 0;
    for (const Patch& patch : large) {
      sum += patch.weight * scale / (scale + patch.g);
    }
    return sum;
  };
  // Steps of growing length find an interval around the root.
  constexpr double lowest_x = -500;
  constexpr double highest_x = 40;
  const double sign = mixed(0) < wanted ? 1 : -1;
  double near = 0;
  double far = 3 * sign;
  while (sign * (mixed(far) - wanted) < 0 && far > lowest_x && far < highest_x) {
    near = far;
    far = std::clamp(2 * far, lowest_x, highest_x);
  }
  double x = far;
  if (sign * (mixed(far) - wanted) > 0) {
    std::uintmax_t most_steps = 100;
    x = boost::math::tools::toms748_solve(
            [&](double trial) { return mixed(trial) - wanted; }, std::min(near, far),
            std::max(near, far), [](double a, double b) { return b - a < 1e-10; }, most_steps)
            .first;
  }
  curve.width = highest * std::exp(x / curve.power);
  curve.plateau = wanted > 0 ? wanted / mixed(x) : 0;  // 1, but for the error of the root
  return curve;
}

}  // namespace

double MixingCurve::operator()(double g) const {
  return is_on_small_side(g) ? std::min(1 + slope * std::abs(g), most_mixing)
                             : plateau / (1 + std::pow(std::abs(g) / width, power));
}

MixingCurve box_curve(std::span<const Patch> patches) {
  const SideSums sums(patches);
  return {.small_side_is_positive = sums.small_side_is_positive, .plateau = sums.depth()};
}

MixingCurve smooth_curve(std::span<const Patch> patches) {
  return with_conserving_width({SideSums(patches).small_side_is_positive}, patches);
}

MixingCurve overshoot_curve(std::span<const Patch> patches) {
  constexpr double overshoot = 0.088;  // b
  constexpr double power = 2.04;       // p
  const SideSums sums(patches);
  const double slope = sums.small > 0 ? overshoot * (1 - sums.depth()) / sums.small_side_mean : 0;
  return with_conserving_width(
      {.small_side_is_positive = sums.small_side_is_positive, .slope = slope, .power = power},
      patches);
}

}  // namespace moa::theory
