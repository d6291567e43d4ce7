#include "pic_solver/pic_solver.hpp"

#include "core/base/errors.hpp"
#include "pic_solver/lattice.hpp"
#include "pic_solver/one_cell.hpp"
#include "pic_solver/radial_beams.hpp"

namespace moa::pic {

SolverNeeds needs(const Problem& problem, int ranks) {
  const Case& setup = problem.setup;
  if (setup.domain.geometry == Geometry::spherical &&
      setup.pic.precision == Precision::single_precision) {
    throw InputError(setup.file, "pic.precision", "\"single\"",
                     "domain.geometry \"spherical\" runs in \"double\" only");
  }
  return make_plan(problem, ranks).needs;
}

std::unique_ptr<Solver> make_solver(const Problem& problem, const Communicator& ranks,
                                    InstructionSet set) {
  Plan plan = make_plan(problem, ranks.size());
  if (plan.needs.grid.spherical()) {
    return make_radial_beams(plan);
  }
  return plan.needs.grid.dimensions() == 0 ? make_one_cell(std::move(plan), ranks, set)
                                           : make_lattice(std::move(plan), ranks, set);
}

}  // namespace moa::pic
