#include "theory/case_theory.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace moa {
namespace {

CaseTheory theory_of_pair(const Case& setup, int pair) {
  CaseTheory found{&setup, pair,
                   theory::LinearTheory(setup, pair, theory::symmetry_of_directions(setup))};
  found.leading.mode = found.linear.multi_angle_peak(seeded_modes(setup, make_grid(setup)));
  if (setup.vacuum || found.linear.scales().slow) {
    found.homogeneous = homogeneous_theory(setup, pair);
    found.leading =
        leading_mode(setup, pair, found.leading.mode, found.homogeneous->multi_angle({}));
  }
  return found;
}

}  // namespace

theory::Wavevectors seeded_modes(const Case& setup, Grid grid) {
  if (setup.perturbation.kind == PerturbationKind::spectrum) {
    grid.carrier_per_cm = {};  // its waves lie around k = 0
    for (int& cells : grid.cells) {
      cells = std::min(cells, 2 * setup.perturbation.modes + 1);
    }
  }
  const theory::Wavevectors modes = theory::Wavevectors::modes_of(grid);
  return setup.perturbation.kind == PerturbationKind::mode
             ? theory::Wavevectors::only(modes.nearest(setup.perturbation.k_per_cm))
             : modes;
}

std::optional<CaseTheory> theory_of(const Case& setup) {
  if (theory::coupling_cm2(setup) == 0) {
    return std::nullopt;
  }
  CaseTheory found = theory_of_pair(setup, 0);
  // The watched coherence of e and μ is then a sum over two pairs of the theory.
  if (theory::heavy_flavors_are_rotated(setup)) {
    CaseTheory other = theory_of_pair(setup, 1);
    if (other.leading.mode.growth_rate_per_s > found.leading.mode.growth_rate_per_s) {
      found = std::move(other);
    }
  }
  found.why_none = fmt::format(
      "{}",
      fmt::join(theory::why_not_stationary(setup, found.leading.mode.growth_rate_per_s), "; "));
  return found;
}

}  // namespace moa
