#include "methods/subgrid/subgrid_methods.hpp"

#include <fmt/format.h>

#include "theory/subgrid/subgrid_models.hpp"

namespace moa {
namespace {

Metrics estimate_by_model(const theory::SubgridModel& model, const Case& setup) {
  if (setup.is_structured_box()) {
    return Metrics::none(Status::unknown,
                         "a subgrid model is for a uniform gas in a periodic box, and the case has "
                         "open faces or a profile");
  }
  const bool crosses = theory::deepest_crossing(setup).has_value();
  const bool has_other_terms = setup.vacuum || setup.has_collisions();
  // Its estimate would be 1, which says nothing of oscillations or of slow and collisional modes.
  if (!crosses && has_other_terms) {
    return Metrics::none(
        Status::unknown,
        fmt::format("the {} model knows only fast modes, and the case has no crossing",
                    model.name));
  }
  if (const std::string reason = theory::why_undefined(model, setup); !reason.empty()) {
    return Metrics::none(Status::unknown, reason);
  }
  Metrics metrics = Metrics::none(crosses ? Status::unstable : Status::stable,
                                  "a subgrid model gives only the final state");
  metrics.set_final_state(setup,
                          crosses ? theory::final_moments(model, setup) : initial_moments(setup));
  if (has_other_terms) {
    metrics.warnings.push_back(
        fmt::format("The {} estimate is that of fast modes alone.", model.name));
  }
  if (crosses && planned_span(setup.domain).axes.empty()) {
    metrics.warnings.push_back(fmt::format(
        "The {} model is for a gas with room for its fast modes, but the case has a single cell.",
        model.name));
  }
  return metrics;
}

}  // namespace

std::vector<Method> subgrid_methods() {
  std::vector<Method> methods;
  methods.reserve(theory::subgrid_models.size());
  for (const theory::SubgridModel& model : theory::subgrid_models) {
    methods.push_back(
        {.name = model.name,
         .label = model.label,
         .summary = "A subgrid model of the final state",
         .estimate = [&model](const Case& setup) { return estimate_by_model(model, setup); },
         .needs_only_the_gas = true});
  }
  return methods;
}

}  // namespace moa
