// What the closure's linear theory expects of a moment run.
#include <fmt/format.h>

#include "methods/moment/moment_method.hpp"
#include "theory/branches.hpp"

namespace moa {
namespace {

theory::Mode leading_moment_mode(const CaseTheory& run, const Grid& grid) {
  const Case& setup = *run.setup;
  const theory::Mode peak = run.linear.moment_peak(
      seeded_modes(setup, grid), run.leading.by_vacuum ? theory::Mode() : run.leading.mode);
  if (!run.homogeneous || (grid.dimensions() == 0 && setup.perturbation.in_flux)) {
    return peak;
  }
  // In one cell, nothing else seeds a flux that the species lack.
  const theory::Mode homogeneous = run.homogeneous->moment({});
  return grid.dimensions() == 0 ? homogeneous
                                : leading_mode(setup, run.pair, peak, homogeneous).mode;
}

void warn_of_spurious_modes(const CaseTheory& run, Expectation& expected) {
  const theory::Mode& mode = expected.mode;
  const theory::Mode& short_wave = expected.short_wave;
  if (!mode.known() || !short_wave.known()) {
    expected.warnings.emplace_back(
        "The root search of the moments' theory failed, so spurious modes would go unnoticed.");
  }
  // Nearly every grid holds some slower one, which does no harm before saturation.
  if (short_wave.unstable() && short_wave.growth_rate_per_s > mode.growth_rate_per_s) {
    expected.warnings.push_back(fmt::format(
        "The grid resolves a spurious short-wave instability of the {} closure, which grows at "
        "{:.3g} /s at |k| = {:.3g} /cm{}. A finer grid or a higher order makes it worse.",
        expected.closure, short_wave.growth_rate_per_s, norm(short_wave.k_per_cm),
        mode.unstable()
            ? fmt::format(", against {:.3g} /s for the physical peak", mode.growth_rate_per_s)
            : ""));
  }
  if (mode.unstable() && !run.linear.crossing().exists && !run.leading.mode.unstable()) {
    expected.warnings.push_back(
        fmt::format("The case has no crossing, but the {} closure has a spurious mode that grows "
                    "at {:.3g} /s.",
                    expected.closure, mode.growth_rate_per_s));
  }
}

std::string explain_missed_instability(const CaseTheory& run, const Grid& grid,
                                       const theory::Mode& mode) {
  if (grid.dimensions() == 0 &&
      !theory::misses_instability(run.linear.moment({}), run.leading.mode)) {
    return "The fastest mode breaks the symmetry of the species. In one cell only the PIC's "
           "perturbation seeds it: give the moments a box with domain.cells.";
  }
  return fmt::format(
      "The {} closure misses the instability: on this grid its physical modes grow "
      "at {:.3g} /s, and those of multi-angle theory at {:.3g} /s.",
      run.linear.closure(), mode.growth_rate_per_s, run.leading.mode.growth_rate_per_s);
}

}  // namespace

theory::Wavevectors resolved_modes(Grid grid, Reconstruction reconstruction) {
  const int cells_in_wave = reconstruction == Reconstruction::linear7 ? 3 : 4;
  for (int& cells : grid.cells) {
    cells = 2 * (cells / cells_in_wave) + 1;
  }
  return theory::Wavevectors::modes_of(grid);
}

Expectation expect_moments(const CaseTheory& run) {
  const Case& setup = *run.setup;
  const Grid grid = make_grid(setup, setup.moment.refine);
  Expectation expected{
      .mode = leading_moment_mode(run, grid),
      .why_none = run.why_none.empty() ? theory::why_no_moment_theory(setup) : run.why_none,
      .root_at = [&run](const Vector3& k_per_cm) { return run.linear.moment(k_per_cm); },
      .closure = run.linear.closure(),
      .short_wave = run.linear.short_wave_peak(resolved_modes(grid, setup.moment.reconstruction))};
  if (grid.dimensions() == 1 && setup.perturbation.kind != PerturbationKind::mode) {
    theory::set_spurious_maximum_apart(run.linear, run.leading.mode, expected.mode,
                                       expected.short_wave);
  }
  warn_of_spurious_modes(run, expected);
  if (expected.why_none.empty() && theory::misses_instability(expected.mode, run.leading.mode)) {
    expected.warnings.push_back(explain_missed_instability(run, grid, expected.mode));
  }
  if (expected.closure != setup.moment.closure) {
    expected.note = fmt::format(
        "The {} closure has no derivative at zero coherence, so its theory is that of {}.",
        setup.moment.closure, expected.closure);
  }
  return expected;
}

}  // namespace moa
