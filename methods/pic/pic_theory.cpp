// What multi-angle theory expects of a PIC run.
#include <fmt/format.h>

#include "core/physics/rays.hpp"
#include "methods/pic/pic_method.hpp"
#include "methods/pic/step_damping.hpp"

namespace moa {
namespace {

/// Shares of the growth rate that the steps and the directions may change without a warning.
constexpr double largest_quiet_damping = 0.02;
constexpr double largest_quiet_angular_error = 0.03;

/// The leading mode as the PIC's own directions have it, unless it is less than half as fast.
theory::Mode mode_on_directions(const CaseTheory& run) {
  const Case& setup = *run.setup;
  const theory::DispersionRelation relation = theory::multi_angle_relation(
      theory::discrete_populations(setup, run.pair), run.linear.scales(),
      run.leading.by_vacuum ? theory::symmetry_of_species(setup)
                            : theory::symmetry_of_directions(setup));
  return relation(run.leading.mode.k_per_cm, run.leading.mode.growth_rate_per_s / 2);
}

}  // namespace

Expectation expect_particles(const CaseTheory& run) {
  const Case& setup = *run.setup;
  const theory::Mode& mode = run.leading.mode;
  Expectation expected{
      .mode = mode, .why_none = run.why_none, .root_at = [&run](const Vector3& k_per_cm) {
        return run.linear.multi_angle(k_per_cm);
      }};
  if (!mode.known()) {
    expected.warnings.emplace_back("The root search of multi-angle theory failed.");
  }
  if (!mode.unstable()) {
    return expected;
  }
  if (run.homogeneous && !setup.perturbation.in_flux && make_grid(setup).dimensions() == 0 &&
      theory::misses_instability(run.homogeneous->multi_angle({}), mode)) {
    expected.warnings.emplace_back(
        "The fastest mode has its coherence in the flux alone, where the metrics do not see it. "
        "Set perturbation.in_flux, or give the case a box with domain.cells.");
  }
  if (const double loss = step_damping(setup, run.linear, mode); loss > largest_quiet_damping) {
    expected.warnings.push_back(
        fmt::format("The mode turns so much faster than it grows that the steps damp {:.0f}% of "
                    "its growth. Lower pic.flavor_step_rad.",
                    100 * loss));
  }
  const theory::Mode discrete = mode_on_directions(run);
  const double share = discrete.growth_rate_per_s / mode.growth_rate_per_s;
  if (discrete.known() && std::abs(share - 1) > largest_quiet_angular_error) {
    expected.warnings.push_back(fmt::format(
        "{} directions do not resolve the fastest mode: on them, linear theory gives {} of its "
        "growth rate. {}.",
        lays_out_directions(setup) ? std::to_string(setup.pic.directions) : "The table's",
        discrete.unstable() ? fmt::format("{:.0f}%", 100 * share) : "less than half",
        lays_out_directions(setup) ? "Raise pic.directions" : "Give it more"));
  }
  return expected;
}

}  // namespace moa
