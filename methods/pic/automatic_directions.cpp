#include "methods/pic/automatic_directions.hpp"

#include <fmt/format.h>

#include <numbers>

#include "core/base/errors.hpp"
#include "core/physics/rays.hpp"
#include "pic_solver/pic_solver.hpp"

namespace moa {
namespace {

constexpr std::array direction_ladder{16,  32,  64,  96,   128,  192, 256,
                                      384, 512, 768, 1024, 1536, 2048};

/// By the number of dimensions, from 0. The nonlinear phase needs the fewest even where the linear
/// one does not, and beyond the most a run would take too long to be chosen unasked.
constexpr std::array fewest_directions{128, 192, 96, 96};
constexpr std::array most_directions{2048, 2048, 1024, 512};

constexpr double largest_growth_error = 0.01;
constexpr double tolerable_growth_error = 0.03;  // where the largest cannot be kept at a fair cost

/// Whether the directions carry every species' flux without a complaint.
bool holds_fluxes(const Case& setup) {
  try {
    return make_rays(setup).warnings.empty();
  } catch (const InputError&) {
    return false;
  }
}

/// Wavevectors across the grid, on the lines through `k_per_cm`. Two directions that are too far
/// apart have an instability of their own, like two beams, and it may lie at any of them.
std::vector<Vector3> probes_across(const Grid& grid, const Vector3& k_per_cm) {
  constexpr int on_each_side = 4;
  std::vector<Vector3> probes;
  for (int axis = 0; axis < 3; ++axis) {
    const double highest_per_cm = std::numbers::pi / grid.spacing_cm(axis);
    for (int i = -on_each_side; i <= on_each_side && grid.active(axis); ++i) {
      probes.push_back(k_per_cm);
      probes.back()[axis] = grid.carrier_per_cm[axis] + highest_per_cm * i / (on_each_side + 1);
    }
  }
  return probes;
}

/// By what share the case's directions miss the growth of `mode`, or exceed the fastest growth
/// elsewhere.
double growth_error(const Case& setup, const Forecast& forecast, const theory::Mode& mode) {
  if (!holds_fluxes(setup)) {
    return std::numeric_limits<double>::infinity();
  }
  const theory::DispersionRelation discrete =
      theory::multi_angle_relation(theory::discrete_populations(setup, forecast.pair),
                                   forecast.linear.scales(), theory::symmetry_of_directions(setup));
  const double exact_per_s = mode.growth_rate_per_s;
  const double at_peak_per_s = discrete(mode.k_per_cm, exact_per_s / 2).growth_rate_per_s;
  double error = std::abs(at_peak_per_s / exact_per_s - 1);
  if (error > largest_growth_error || setup.perturbation.kind == PerturbationKind::mode) {
    return error;
  }
  for (const Vector3& k_per_cm : probes_across(make_grid(setup), mode.k_per_cm)) {
    const double elsewhere_per_s = discrete(k_per_cm, exact_per_s).growth_rate_per_s;
    error = std::max(error, elsewhere_per_s / exact_per_s - 1);
  }
  return error;
}

int fewest_for(const Case& setup) {
  const bool isotropic = theory::symmetry_of_species(setup) == theory::Symmetry::isotropic;
  const int dimensions = make_grid(setup).dimensions();
  // In one cell, or held by its collisions, an isotropic gas stays nearly isotropic.
  return isotropic && (dimensions == 0 || setup.has_collisions())
             ? direction_ladder.front()
             : fewest_directions.at(dimensions);
}

/// After a fast instability, the fields of single directions do not quite cancel, and their noise
/// goes on converting flavor. In two or three dimensions, that hides the asymptote unless there are
/// many more directions than the growth needs.
bool is_to_settle_in_box(const Case& setup, const Forecast& forecast) {
  return !setup.time.end_s && make_grid(setup).dimensions() > 1 && !setup.has_collisions() &&
         forecast.linear.crossing().exists && setup.pic.scheme == PicScheme::high_order;
}

/// Directions across a narrow beam feel a far stronger Hamiltonian than those within it.
bool has_far_shorter_steps(Case setup, const PicOptions& own, DirectionSet other_set) {
  constexpr double most_slowing = 8;
  setup.pic = own;
  const double own_step_s = pic::needs(Problem(setup), 1).step_limit.step_s;
  setup.pic.direction_set = other_set;
  setup.pic.directions = direction_ladder.back();
  return !holds_fluxes(setup) ||
         most_slowing * pic::needs(Problem(setup), 1).step_limit.step_s < own_step_s;
}

bool single_precision_serves(const Case& setup) {
  constexpr double smallest_amplitude = 1e-12;
  return !setup.vacuum && setup.perturbation.amplitude >= smallest_amplitude;
}

/// As many as the asymptote needs, or as many as a laptop affords in a minute or two. The limits
/// count particles of two flavors in single precision.
int directions_to_settle(Case setup, const theory::Mode& mode) {
  constexpr int enough = 768;
  constexpr double most_particles = 1.6e7;
  constexpr double most_particle_steps = 4e9;
  constexpr double planned_e_folds = 60;
  setup.pic.directions = fewest_for(setup);
  if (!holds_fluxes(setup)) {
    setup.pic.directions = enough;
  }
  const SolverNeeds needs = pic::needs(Problem(setup), 1);
  const double steps = planned_e_folds / (mode.growth_rate_per_s * needs.step_limit.step_s);
  const double size_of_direction = static_cast<double>(needs.grid.cell_count()) *
                                   setup.group_count() * (setup.flavors == 3 ? 2.25 : 1) *
                                   (setup.pic.precision == Precision::single_precision ? 1 : 2);
  const double affordable =
      std::min(most_particles, most_particle_steps / steps) / size_of_direction;
  int count = fewest_for(setup);
  for (const int more : direction_ladder) {
    count = more <= enough && more <= affordable ? std::max(count, more) : count;
  }
  return count;
}

}  // namespace

std::string choose_directions(Case& setup, const Forecast& forecast, const theory::Mode& mode) {
  int fewest = fewest_for(setup);
  if (!lays_out_directions(setup)) {
    setup.pic.directions = fewest;
    return "";
  }
  if (is_to_settle_in_box(setup, forecast)) {
    if (setup.pic.automatic_precision && single_precision_serves(setup)) {
      setup.pic.precision = Precision::single_precision;
    }
    fewest = directions_to_settle(setup, mode);
  }
  const int most = std::max(fewest, most_directions.at(make_grid(setup).dimensions()));
  std::vector sets{setup.pic.direction_set};
  // A crossing may lie in the faint part of the sky that the focused set leaves out.
  if (sets.front() == DirectionSet::focused && beam_axis(setup)) {
    sets.push_back(DirectionSet::fibonacci);
  }
  PicOptions best = setup.pic;
  double least_error = std::numeric_limits<double>::infinity();
  for (const DirectionSet set : sets) {
    if (least_error <= tolerable_growth_error && has_far_shorter_steps(setup, best, set)) {
      break;
    }
    for (const int count : direction_ladder) {
      if (count < fewest || count > most) {
        continue;
      }
      setup.pic.direction_set = set;
      setup.pic.directions = count;
      const double error = growth_error(setup, forecast, mode);
      if (error <= largest_growth_error) {
        return "";
      }
      if (error < least_error) {
        least_error = error;
        best = setup.pic;
      }
    }
  }
  setup.pic = best;
  return least_error <= tolerable_growth_error
             ? ""
             : fmt::format(
                   " No set of up to {} directions keeps that growth, and no more are chosen "
                   "unasked: set pic.directions.",
                   most);
}

void choose_directions_for_fluxes(Case& setup) {
  const int fewest = fewest_for(setup);
  for (const int count : direction_ladder) {
    setup.pic.directions = count;
    if (count >= fewest && holds_fluxes(setup)) {
      return;
    }
  }
  setup.pic.directions = PicOptions().directions;
}

}  // namespace moa
