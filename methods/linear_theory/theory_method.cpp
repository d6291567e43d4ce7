#include "methods/linear_theory/theory_method.hpp"

#include <fmt/format.h>

#include "theory/local_theory.hpp"

namespace moa {
namespace {

/// The gas may have a faster mode than any that the grid holds or the perturbation seeds.
void warn_of_faster_modes(const CaseTheory& found, Metrics& metrics) {
  constexpr double smallest_quiet_share = 0.95;
  const theory::Wavevectors span = planned_span(found.setup->domain);
  const theory::Mode free =
      found.linear.multi_angle_peak(span.axes.empty() ? theory::Wavevectors::all() : span);
  if (free.unstable() &&
      found.leading.mode.growth_rate_per_s < smallest_quiet_share * free.growth_rate_per_s) {
    metrics.warnings.push_back(
        fmt::format("The growth rate is that of the modes that the grid holds and the case seeds. "
                    "The gas has a faster one, of {:.3g} /s at |k| = {:.3g} /cm.",
                    free.growth_rate_per_s, norm(free.k_per_cm)));
  }
}

Metrics estimate_for_uniform_gas(const Case& setup) {
  const std::optional<CaseTheory> found = theory_of(setup);
  if (!found) {
    return Metrics::none(Status::unknown, "linear theory needs the self-interaction");
  }
  if (!found->why_none.empty()) {
    return Metrics::none(Status::unknown, "linear theory does not hold, since " + found->why_none);
  }
  if (const std::string reason = why_another_pair_leads(*found); !reason.empty()) {
    return Metrics::none(Status::unknown, reason);
  }
  const theory::Mode& mode = found->leading.mode;
  if (!mode.known()) {
    return Metrics::none(Status::unknown, "the search for the fastest mode gave no answer");
  }
  Metrics metrics =
      mode.unstable()
          ? Metrics::none(Status::unstable, "linear theory gives only the growth rate and k_max")
          : Metrics::none(Status::stable,
                          "no mode that the grid holds and the perturbation seeds grows");
  metrics.set(Metric::growth_rate, mode.growth_rate_per_s);
  if (mode.unstable()) {
    metrics.set(Metric::k_max, norm(mode.k_per_cm));
  }
  warn_of_faster_modes(*found, metrics);
  return metrics;
}

Metrics estimate_by_theory(const Case& setup) {
  if (!setup.is_structured_box()) {
    return estimate_for_uniform_gas(setup);
  }
  const LocalTheory local = local_theory(setup);
  Metrics metrics = local.fastest
                        ? estimate_for_uniform_gas(*local.fastest)
                        : Metrics::none(Status::unknown, "the box starts without neutrinos");
  metrics.warnings.push_back(local.note);
  return metrics;
}

}  // namespace

Method theory_method() {
  return {.name = "theory",
          .label = "Theory",
          .summary = "Multi-angle linear theory",
          .estimate = estimate_by_theory};
}

}  // namespace moa
