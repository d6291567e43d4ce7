#include "pic_solver/step_limit.hpp"

#include "core/base/constants.hpp"
#include "core/physics/hamiltonian.hpp"
#include "core/physics/lepton_rays.hpp"
#include "core/problem/local_rays.hpp"

namespace moa::pic {
namespace {

using constants::light_speed_cm_per_s;

/// A fast instability in a box saturates within a few turns. One cell, or a gas without a crossing,
/// may swing for many periods, over which the errors of the steps add up.
constexpr double finer_for_swings = 4;

/// The optical depth of a step, where absorption varies and damps coherences that mixing drives.
/// Splitting the two then misses their balance by depth²/24.
constexpr double deepest_absorption = 0.25;

double fastest_absorption_per_s(const Problem& problem) {
  double fastest_per_s = 0;
  for (const CollisionRates& rates : problem.telling_collision_rates()) {
    for (int pair = 0; pair < pair_count(problem.setup.flavors); ++pair) {
      fastest_per_s =
          std::max(fastest_per_s, rates.absorption_per_s[real_index(problem.setup.flavors, pair)]);
    }
  }
  return fastest_per_s;
}

/// The lowest and the highest velocity along an axis.
std::pair<double, double> velocity_range(const std::vector<Ray>& rays, int axis) {
  const auto along = [axis](const Ray& ray) { return ray.direction.velocity[axis]; };
  const auto [slowest, fastest] = std::ranges::minmax_element(rays, {}, along);
  return {along(*slowest), along(*fastest)};
}

/// The shortest time in which a particle crosses one of the frame's cells along an axis.
double crossing_time_s(const Grid& grid, const MovingFrame& frame, const std::vector<Ray>& rays) {
  // Round-off must not carry a particle over two faces in one step.
  constexpr double margin = 1 - 1e-6;
  double shortest_s = std::numeric_limits<double>::infinity();
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = velocity_range(rays, axis);
    const double speed = std::max(high - frame.drift[axis], frame.drift[axis] - low);
    if (grid.active(axis) && speed > 0) {
      shortest_s = std::min(shortest_s, grid.spacing_cm(axis) / (speed * light_speed_cm_per_s));
    }
  }
  return margin * shortest_s;
}

/// How fast the frame's own terms turn a coherence of the electron flavor on a ray.
double frame_rate_per_s(const MovingFrame& frame, const Vector3& velocity) {
  return frame.shift_per_s + light_speed_cm_per_s * dot(frame.carrier_per_cm, velocity);
}

/// The fastest turn of a small coherence in the frame: at the start, when the self-interaction and
/// the frame's terms add up, or later, when the frame's terms may act alone.
double precession_per_s(const Case& setup, const MovingFrame& frame, const std::vector<Ray>& rays) {
  double rate_per_s = 0;
  for (int pair = 0; pair < pair_count(setup.flavors); ++pair) {
    const LeptonRays leptons(setup, rays, pair);
    for (const Ray& ray : rays) {
      const Vector3& v = ray.direction.velocity;
      const double of_frame = pair_row(pair) == 0 ? frame_rate_per_s(frame, v) : 0;
      rate_per_s = std::max(
          {rate_per_s, std::abs(of_frame), std::abs(of_frame + leptons.precession_per_s(v))});
    }
  }
  return rate_per_s;
}

/// The rate at which `pic.flavor_step_rad` is measured in the high-order scheme.
double high_order_rate_per_s(const Case& setup, const Grid& grid, const MovingFrame& frame,
                             const std::vector<Ray>& rays) {
  const double at_start_per_s = precession_per_s(setup, frame, rays);
  if (stays_far_below_bound(setup, rays)) {
    return std::max(finer_for_swings * at_start_per_s, slow_turning_rate_per_s(setup, rays));
  }
  const double rate_per_s = std::max(at_start_per_s, directed_self_rate_per_s(setup, rays));
  // One cell costs little, and a pendulum that starts upright magnifies every error.
  constexpr double finer_for_pendulum = 32;
  if (grid.dimensions() == 0) {
    return finer_for_pendulum * rate_per_s;
  }
  return has_crossing(setup, rays) ? rate_per_s : finer_for_swings * rate_per_s;
}

}  // namespace

bool is_high_order(const Problem& problem) {
  return problem.setup.pic.scheme == PicScheme::high_order &&
         problem.setup.domain.geometry == Geometry::cartesian;
}

bool crosses_whole_cells(const Problem& problem) {
  return is_high_order(problem) && problem.is_homogeneous() && !problem.background.has_collisions();
}

MovingFrame choose_frame(const Problem& problem, const Grid& grid, const std::vector<Ray>& rays) {
  MovingFrame frame = make_frame(problem, grid, is_high_order(problem));
  // Collisions draw a gas toward isotropy, so only a gas without them stays beamed.
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = velocity_range(rays, axis);
    const bool beamed = high - low < 1;
    if (crosses_whole_cells(problem) && grid.active(axis) && beamed) {
      frame.drift[axis] = (low + high) / 2;
    }
  }
  return frame;
}

StepLimit step_limit(const Problem& problem, const Grid& grid, const MovingFrame& frame,
                     const std::vector<Ray>& rays) {
  const Case& setup = problem.setup;
  const PicOptions& pic = setup.pic;
  StepLimit limit;
  limit.tighten(
      crosses_whole_cells(problem)
          ? pic.courant * crossing_time_s(grid, frame, rays)
          : std::min(pic.courant, 0.5) * grid.smallest_spacing_cm() / light_speed_cm_per_s,
      "the light crossing time of a cell");
  if (!problem.is_bounded_by_one_gas()) {
    limit.tighten(pic.flavor_step_rad / meeting_self_rate_per_s(setup), "the self-interaction");
    limit.tighten(pic.flavor_step_rad / (light_speed_cm_per_s * norm(frame.carrier_per_cm)),
                  "the carrier wave");
  } else if (is_high_order(problem)) {
    limit.tighten(pic.flavor_step_rad / high_order_rate_per_s(setup, grid, frame, rays),
                  "the self-interaction");
  } else {
    const double flavor_step_rad =
        pic.flavor_step_rad / (grid.dimensions() == 0 ? finer_for_swings : 1);
    limit.tighten(flavor_step_rad / self_rate_per_s(setup, rays), "the self-interaction");
    limit.tighten(flavor_step_rad / (light_speed_cm_per_s * norm(frame.carrier_per_cm)),
                  "the carrier wave");
  }
  const OwnHamiltonian own(problem, frame);
  limit.tighten(pic.vacuum_step_rad / own.own_rate_per_s(), own.name());
  if (problem.has_local_collisions() && (self_coupling_per_s(setup) > 0 || setup.vacuum)) {
    limit.tighten(deepest_absorption / fastest_absorption_per_s(problem), "the absorption");
  }
  limit.step_s *= setup.time.step_scale;
  return limit;
}

}  // namespace moa::pic
