#include "pic_solver/pic_solver.hpp"

#include "core/errors.hpp"
#include "lattice.hpp"
#include "one_cell.hpp"
#include "radial_beams.hpp"

namespace moa::pic {

SolverNeeds needs(const Case& setup, int ranks) {
  if (setup.domain.geometry == Geometry::spherical &&
      setup.pic.precision == Precision::single_precision) {
    throw InputError(setup.file, "pic.precision", "\"single\"",
                     "domain.geometry \"spherical\" runs in \"double\" only");
  }
  return make_plan(setup, ranks).needs;
}

std::unique_ptr<Solver> make_solver(const Case& setup, const Communicator& ranks,
                                    InstructionSet set) {
  Plan plan = make_plan(setup, ranks.size());
  if (plan.needs.grid.spherical()) {
    return make_radial_beams(plan);
  }
  return plan.needs.grid.dimensions() == 0 ? make_one_cell(std::move(plan), ranks, set)
                                           : make_lattice(std::move(plan), ranks, set);
}

}  // namespace moa::pic
