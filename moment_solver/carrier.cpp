// A carrier wave turns the flavor basis from cell to cell, so it is exact only if nothing in the
// equations depends on that basis.
#include <algorithm>

#include "moment_solver/closures/closure_registry.hpp"
#include "moment_solver/closures/closures.hpp"
#include "moment_solver/moment_solver.hpp"

namespace moa::moment {

std::string why_no_carrier(const Case& setup) {
  const Closure& closure = closure_named(setup.moment.closure, setup.file, "moment.closure");
  const auto fails_in_another_basis = [&](const ClosureCheck& check) {
    return check.name == "flavor_basis" && check.flavors == setup.flavors && !check.passed;
  };
  if (closure.name == PerComponent::name ||
      (closure.plugin && std::ranges::any_of(closure.plugin->checks, fails_in_another_basis))) {
    return "moment.closure \"" + closure.name + "\" depends on the flavor basis";
  }
  return setup.moment.flux_limit == FluxLimit::components
             ? "moment.flux_limit \"components\" depends on the flavor basis"
             : "";
}

}  // namespace moa::moment
