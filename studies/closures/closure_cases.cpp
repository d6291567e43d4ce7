#include "studies/closures/closure_cases.hpp"

#include <numbers>

#include "core/mesh/grid.hpp"
#include "moment_solver/closures/closure_registry.hpp"
#include "moment_solver/moment_solver.hpp"

namespace moa {
namespace {

/// The new cells hold every wave that the old ones held around the carrier, and the carrier's own
/// wave has at least six.
void replace_carrier_by_cells(Case& setup) {
  Case unscaled = setup;
  unscaled.domain.scale = 1;
  const Grid grid = make_grid(unscaled);
  Domain& domain = setup.domain;
  domain.length_cm.assign(grid.length_cm.begin(), grid.length_cm.end());
  domain.cells.assign(grid.cells.begin(), grid.cells.end());
  for (int axis = 0; axis < 3; ++axis) {
    const auto waves = static_cast<int>(std::lround(std::abs(grid.carrier_per_cm[axis]) *
                                                    grid.length_cm[axis] / (2 * std::numbers::pi)));
    domain.cells[axis] = std::max(grid.cells[axis] + 2 * waves, 6 * waves);
  }
  domain.carrier_per_cm = {};
}

}  // namespace

Case case_for_closure(Case setup, const std::string& closure) {
  MomentOptions& options = setup.moment;
  options.closure = closure;
  if (moment::closure_named(closure, "the study", "a closure").needs_linear_advection &&
      !is_linear(options.reconstruction)) {
    options.scheme = Scheme::high_order;
    options.reconstruction = Reconstruction::linear7;
  }
  if (setup.domain.carrier_per_cm != Vector3{} && !moment::why_no_carrier(setup).empty()) {
    replace_carrier_by_cells(setup);
  }
  return setup;
}

}  // namespace moa
