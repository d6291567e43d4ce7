#include "pic_solver/plan.hpp"

#include <fmt/format.h>

#include "core/base/constants.hpp"
#include "core/mesh/face_flows.hpp"
#include "core/physics/hamiltonian.hpp"
#include "core/problem/local_case.hpp"
#include "core/problem/local_rays.hpp"
#include "core/problem/perturbation.hpp"
#include "pic_solver/compensation.hpp"
#include "pic_solver/cost.hpp"
#include "pic_solver/kernels.hpp"
#include "pic_solver/step_limit.hpp"

namespace moa::pic {
namespace {

void warn_about_collisions(const Problem& problem, SolverNeeds& needs) {
  const Case& setup = problem.setup;
  double scattering_per_s = 0;
  double slowest_per_s = std::numeric_limits<double>::infinity();
  for (const CollisionRates& rates : problem.telling_collision_rates()) {
    scattering_per_s = std::max(scattering_per_s, std::ranges::max(rates.scattering_per_s));
    for (int c = 0; c < setup.flavors * setup.flavors; ++c) {
      const double rate = rates.absorption_per_s[c] + rates.scattering_per_s[c];
      slowest_per_s = rate > 0 ? std::min(slowest_per_s, rate) : slowest_per_s;
    }
  }
  double depth = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double crossing_s = needs.grid.spacing_cm(axis) / constants::light_speed_cm_per_s;
    depth = std::max(depth, needs.grid.active(axis) ? scattering_per_s * crossing_s : 0);
  }
  // Scattering within a cell moves a neutrino by a part of the cell.
  constexpr double deepest_cell = 0.3;
  if (depth > deepest_cell) {
    needs.warnings.push_back(
        fmt::format("A cell is {:.2g} scattering lengths wide, so the PIC diffuses too fast. Use "
                    "at least {:.2g} times the cells. The moment solver has no such limit.",
                    depth, depth / deepest_cell));
  }
  const auto is_opaque_inflow = [&](int face) {
    return type_of_face(setup.domain, face) == Face::inflow &&
           depth_at_face(setup, needs.grid, face) > deepest_cell;
  };
  if (std::ranges::any_of(open_faces(setup.domain), is_opaque_inflow)) {
    needs.warnings.push_back(fmt::format(
        "A cell at an inflow face is over {} mean free paths wide, so it flickers as the "
        "particles enter, and may never count as steady. Use more cells.",
        deepest_cell));
  }
  if (setup.pic.precision == Precision::single_precision &&
      slowest_per_s * needs.step_limit.step_s < least_depth_in_single) {
    needs.warnings.emplace_back(
        "The weakest opacity changes a particle by too little in a step for single precision. Use "
        "pic.precision \"double\".");
  }
}

}  // namespace

bool Plan::only_streams() const {
  return setup.is_structured_box() && self_coupling_per_s(setup) == 0 && !setup.vacuum &&
         !setup.matter;
}

RayRange Plan::rays_of(int group) const {
  const auto found = std::ranges::equal_range(rays, group, {}, &Ray::group);
  return {static_cast<int>(found.begin() - rays.begin()),
          static_cast<int>(found.end() - rays.begin())};
}

Plan make_plan(const Problem& problem, int ranks) {
  const Case& setup = problem.setup;
  const Grid grid = make_grid(setup);
  RaySet set = rays_on_grid(setup, grid);
  const MovingFrame frame = choose_frame(problem, grid, set.rays);
  const StepLimit limit = step_limit(problem, grid, frame, set.rays);
  Plan plan{problem,
            std::move(set.rays),
            {.grid = grid,
             .frame = frame,
             .high_order = is_high_order(problem),
             .step_limit = limit,
             .warnings = std::move(set.warnings)}};
  plan.compensated = is_high_order(problem) && grid.dimensions() > 0;
  plan.stored_stages =
      setup.pic.stored_stages.value_or(grid.dimensions() >= 2 ? 3 : line_stored_stages);
  if (plan.only_streams()) {
    plan.stored_stages = 0;
  }
  // The field at a particle that is about to enter comes from cells beyond the face, and theirs
  // from particles further out. All of those must lie within the margin.
  const int margin = setup.pic.shape_order + 1 + (plan.compensated ? compensation_reach : 0);
  Index3 block_cells = largest_block(grid, ranks);
  for (int axis = 0; axis < 3; ++axis) {
    plan.margin[axis] = grid.open[axis] ? margin : 0;
    block_cells[axis] += (block_cells[axis] == grid.cells[axis] ? 2 : 1) * plan.margin[axis];
  }
  estimate_cost(plan, block_cells);
  if (setup.pic.precision == Precision::single_precision) {
    constexpr double underflow = 1e-15;
    warn_of_lost_perturbation(problem, "pic.precision", underflow, plan.needs.warnings);
  }
  warn_about_collisions(problem, plan.needs);
  return plan;
}

}  // namespace moa::pic
