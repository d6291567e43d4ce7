// What a run will need, known before the solver is built: its frame, step, memory and time.
#include "moment_solver/plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <limits>

#include "core/base/constants.hpp"
#include "core/base/enum_names.hpp"
#include "core/base/errors.hpp"
#include "core/mesh/face_flows.hpp"
#include "core/physics/hamiltonian.hpp"
#include "core/physics/lepton_rays.hpp"
#include "core/problem/local_rays.hpp"
#include "core/problem/perturbation.hpp"
#include "moment_solver/closures/closures.hpp"
#include "moment_solver/moment_solver.hpp"
#include "moment_solver/storage.hpp"
#include "moment_solver/varying_terms.hpp"

namespace moa::moment {
namespace {

/// A closure may read small differences between moments, which a limiter would wreck by treating
/// each moment differently.
void check_linear_advection(const Case& setup) {
  const MomentOptions& options = setup.moment;
  const auto refuse = [&](const char* key, std::string_view value, const char* allowed) {
    throw InputError(setup.file, key, fmt::format("\"{}\"", value),
                     fmt::format("the closure \"{}\" needs linear advection, so it must be {}. "
                                 "moment.scheme \"high_order\" has that",
                                 options.closure, allowed));
  };
  if (!is_linear(options.reconstruction)) {
    refuse("moment.reconstruction", name_of_enum(options.reconstruction),
           R"("linear7" or "constant")");
  }
  if (options.flux_limit == FluxLimit::components) {
    refuse("moment.flux_limit", "components", R"("trace" or "none")");
  }
  if (options.wave_speeds != WaveSpeeds::light) {
    refuse("moment.wave_speeds", "closure", R"("light")");
  }
}

/// Where a gas drains, these closures' flavor part grows without bound unless a limiter holds it.
void check_vacuum_faces(const Case& setup) {
  constexpr std::array fragile{"linearized", "quantum_maximum_entropy", "two_ring"};
  if (setup.domain.has_vacuum_face() && setup.moment.reconstruction == Reconstruction::linear7 &&
      std::ranges::count(fragile, closure_of(setup).name) > 0) {
    throw InputError(setup.file, "moment.reconstruction", "\"linear7\"",
                     fmt::format("with a \"vacuum\" face in domain.boundaries, the closure \"{}\" "
                                 "needs a limiter. Use moment.scheme \"invariant\"",
                                 setup.moment.closure));
  }
}

void check_can_run(const Case& setup, const Grid& grid) {
  check_vacuum_faces(setup);
  if (closure_of(setup).needs_linear_advection) {
    check_linear_advection(setup);
  }
  if (closure_of(setup).name == "isotropic" && grid.spherical()) {
    throw InputError(setup.file, "moment.closure", "\"isotropic\"",
                     "domain.geometry \"spherical\" needs a closure that can hold a beam");
  }
  if (const std::string why = why_no_carrier(setup);
      !why.empty() && grid.carrier_per_cm != Vector3{}) {
    throw InputError(setup.file, "domain.carrier_per_cm",
                     fmt::format("[{:g}]", fmt::join(setup.domain.carrier_per_cm, ", ")),
                     why + ", so the carrier must be [0, 0, 0]");
  }
}

/// A frame that turns changes the flavor basis in time, as a carrier does in space. It is exact
/// under the same condition.
bool frame_turns(const Case& setup) {
  return setup.moment.scheme == Scheme::high_order && why_no_carrier(setup).empty();
}

/// Splitting needs a step that resolves the self-interaction. A single cell takes a shorter one,
/// since a pendulum that starts upright magnifies every error.
double self_interaction_step_s(const Problem& problem, const Grid& grid) {
  const Case& setup = problem.setup;
  const double step_rad = grid.dimensions() == 0 ? 0.2 : 1;
  if (!problem.is_bounded_by_one_gas()) {
    return step_rad / meeting_self_rate_per_s(setup);
  }
  const std::vector<Ray> rays = reference_rays(setup);
  const bool slow = setup.moment.scheme == Scheme::high_order && stays_far_below_bound(setup, rays);
  return slow ? 1 / slow_turning_rate_per_s(setup, rays) : step_rad / self_rate_per_s(setup, rays);
}

StepLimit step_limit(const Problem& problem, const Grid& grid, const MovingFrame& frame) {
  const Case& setup = problem.setup;
  // Oscillations in vacuum and matter can last many periods, and a short step keeps RKCK's error
  // from adding up over them.
  constexpr double carrier_step_rad = 1;
  constexpr double linear_step_rad = 0.1;
  constexpr double c = constants::light_speed_cm_per_s;
  const OwnHamiltonian own(problem, frame);
  StepLimit limit;
  limit.tighten(setup.moment.courant * grid.smallest_spacing_cm() / c,
                "the light crossing time of a cell");
  limit.tighten(self_interaction_step_s(problem, grid), "the self-interaction");
  limit.tighten(carrier_step_rad / (c * norm(frame.carrier_per_cm)), "the carrier wave");
  limit.tighten(linear_step_rad / own.own_rate_per_s(), own.name());
  limit.step_s *= setup.time.step_scale;
  return limit;
}

/// The Courant number up to which advection is stable. That of `linear7` is the von Neumann limit
/// of the three-stage step for the worst signal, one at light speed along a diagonal of the grid.
double stable_courant(Reconstruction method, int dimensions) {
  constexpr std::array of_linear7{1.24, 0.91, 0.76};
  return method == Reconstruction::linear7 ? of_linear7.at(dimensions - 1) : 1.25 / dimensions;
}

void warn_about_courant(const Case& setup, SolverNeeds& needs) {
  const int dimensions = needs.grid.dimensions();
  if (dimensions == 0) {
    return;
  }
  const double stable = stable_courant(setup.moment.reconstruction, dimensions);
  if (setup.moment.courant * setup.time.step_scale > stable) {
    needs.warnings.push_back(
        fmt::format("moment.courant {} is unstable in {} dimensions, so the numbers may be "
                    "meaningless. Keep it below {:.2f}.",
                    setup.moment.courant, dimensions, stable));
  }
}

/// The slowest rate at which collisions change any component. Infinite without them.
double weakest_collisions_per_s(const Problem& problem) {
  double weakest = std::numeric_limits<double>::infinity();
  for (const CollisionRates& rates : problem.telling_collision_rates()) {
    for (int c = 0; c < problem.setup.flavors * problem.setup.flavors; ++c) {
      const double absorption = rates.absorption_per_s[c];
      for (const double rate : {absorption, absorption + rates.scattering_per_s[c]}) {
        weakest = rate > 0 ? std::min(weakest, rate) : weakest;
      }
    }
  }
  return weakest;
}

void warn_about_single_precision(const Problem& problem, SolverNeeds& needs) {
  const Case& setup = problem.setup;
  constexpr double underflow_of_square = 1e-12;
  warn_of_lost_perturbation(problem, "moment.precision", underflow_of_square, needs.warnings);
  if (weakest_collisions_per_s(problem) * needs.step_limit.step_s < least_depth_in_single) {
    needs.warnings.emplace_back(
        "The weakest opacity changes a moment by too little in a step for single precision. Use "
        "moment.precision \"double\".");
  }
  if (needs.grid.dimensions() == 0) {
    needs.warnings.emplace_back(
        "One cell runs no faster in single precision, and a flavor pendulum magnifies its "
        "round-off. Use moment.precision \"double\".");
  }
  if (setup.moment.tolerance < mixing_tolerance(setup.moment)) {
    needs.warnings.push_back(
        fmt::format("moment.tolerance {:g} is too small for single precision, so {:g} is used. "
                    "For less, use moment.precision \"double\".",
                    setup.moment.tolerance, mixing_tolerance(setup.moment)));
  }
}

void warn_about_opaque_faces(const Case& setup, SolverNeeds& needs) {
  constexpr double deepest_cell = 0.3;
  for (const int face : open_faces(setup.domain)) {
    if (const double depth = depth_at_face(setup, needs.grid, face); depth > deepest_cell) {
      needs.warnings.push_back(
          fmt::format("A cell at the face {} is {:.2g} mean free paths wide, so the moments can "
                      "let up to twice "
                      "too much through that face. Use at least {:.2g} times the cells.",
                      face_name(face), depth, depth / deepest_cell));
      return;
    }
  }
}

void estimate_cost(const Problem& problem, const Index3& cells, SolverNeeds& needs) {
  const Case& setup = problem.setup;
  const Closure& closure = closure_of(setup);
  const Storage storage(problem, needs.grid, cells);
  const double for_each_stage = closes_in_cells(problem) ? 3.5 : 2;  // P is half as large again
  const double arrays =
      kind_count * setup.group_count() + for_each_stage * kinds_advected_together(closure, cells);
  needs.bytes_per_rank = arrays * storage.real_bytes * static_cast<double>(storage.size);
  if (has_varying_terms(problem)) {
    needs.bytes_per_rank += VaryingTerms<double>::bytes_per_cell(problem, storage.real_bytes) *
                            cells[0] * cells[1] * cells[2];
  }
  const double variables = static_cast<double>(cells[0]) * cells[1] * cells[2] *
                           setup.group_count() * setup.flavors * setup.flavors;
  constexpr double seconds_per_variable = 55e-9;  // for each axis, and once more for mixing
  const bool single = setup.moment.precision == Precision::single_precision;
  constexpr double cost_in_single = 0.6;
  const double cost = (single ? cost_in_single : 1) * closure.cost;
  needs.core_seconds_per_step =
      cost * seconds_per_variable * variables *
      (needs.grid.dimensions() + (problem.background.has_collisions() ? 2 : 1));
}

}  // namespace

int kinds_advected_together(const Closure& closure, const Index3& block_cells) {
  constexpr double small_block = 32 * 32 * 32;
  const double cells = static_cast<double>(block_cells[0]) * block_cells[1] * block_cells[2];
  return closure.sees_both_kinds || cells <= small_block ? kind_count : 1;
}

bool closes_in_cells(const Problem& problem) {
  const MomentOptions& options = problem.setup.moment;
  const Closure& closure = closure_of(problem.setup);
  const bool is_called =
      closure.plugin || closure.builtin_index >= int{std::tuple_size_v<BuiltinClosures>};
  return is_called && options.reconstruction == Reconstruction::linear7 &&
         options.wave_speeds == WaveSpeeds::light && problem.boundary.is_periodic() &&
         !problem.has_local_collisions();
}

double mixing_tolerance(const MomentOptions& options) {
  return options.precision == Precision::single_precision ? std::max(options.tolerance, 1e-7)
                                                          : options.tolerance;
}

SolverNeeds needs(const Problem& problem, int ranks) {
  const Case& setup = problem.setup;
  const Grid grid = make_grid(setup, setup.moment.refine);
  check_can_run(setup, grid);
  const MovingFrame frame = make_frame(problem, grid, frame_turns(setup));
  SolverNeeds result{.grid = grid,
                     .frame = frame,
                     .high_order = setup.moment.reconstruction == Reconstruction::linear7,
                     .step_limit = step_limit(problem, grid, frame),
                     .warnings = prepare_closure(setup)->warnings()};
  estimate_cost(problem, largest_block(grid, ranks), result);
  warn_about_courant(setup, result);
  warn_about_opaque_faces(setup, result);
  if (closure_of(setup).name == "two_ring" && setup.gas_streams_away()) {
    result.warnings.emplace_back(
        "The two_ring closure gives a flavor some pressure even where it has no neutrinos, so in a "
        "gas that is not uniform it moves flavor that is not there. Prefer flavor_traced.");
  }
  if (setup.moment.precision == Precision::single_precision) {
    warn_about_single_precision(problem, result);
  }
  return result;
}

}  // namespace moa::moment
