#include "theory/case_theory.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "theory/forecast.hpp"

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

std::string why_another_pair_leads(const CaseTheory& watched) {
  constexpr double least_lead = 1.05;
  const Case& setup = *watched.setup;
  if (theory::has_one_lepton_distribution(setup)) {
    return "";
  }
  const Forecast fastest = forecast_fastest(setup, seeded_modes(setup, make_grid(setup)));
  if (fastest.pair == watched.pair || !fastest.peak.unstable() ||
      fastest.peak.growth_rate_per_s < least_lead * watched.leading.mode.growth_rate_per_s) {
    return "";
  }
  return fmt::format(
      "the metrics watch the pair {}, but {} grows faster, at {:.3g} /s. To measure it, give its "
      "two flavors the names e and mu",
      theory::pair_name(setup.flavors, watched.pair),
      theory::pair_name(setup.flavors, fastest.pair), fastest.peak.growth_rate_per_s);
}

}  // namespace moa
