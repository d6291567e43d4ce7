#include "pic_solver/ray_motion.hpp"

#include "core/base/constants.hpp"
#include "core/mesh/block.hpp"
#include "pic_solver/step_limit.hpp"

namespace moa::pic {

std::array<double, 10> moment_weights(const Ray& ray) {
  const auto [x, y, z] = ray.direction.velocity;
  const double ring = x == 0 && y == 0 ? (1 - z * z) / 2 : 0;
  return {1, x, y, z, x * x + ring, x * y, x * z, y * y + ring, y * z, z * z};
}

RayMotion::RayMotion(const Plan& plan)
    : shape_order_(plan.setup.pic.shape_order),
      home_is_ahead_(crosses_whole_cells(plan)),
      first_active_axis_(3 - plan.needs.grid.dimensions()),
      order_(plan.lattice_grid().storage_order()),
      moves_(plan.rays.size()) {
  const Grid& grid = plan.needs.grid;
  for (const Ray& ray : plan.rays) {
    const Vector3& v = ray.direction.velocity;
    Vector3 rate{};
    for (int axis = 0; axis < 3; ++axis) {
      rate[axis] = (v[axis] - plan.needs.frame.drift[axis]) * constants::light_speed_cm_per_s /
                   grid.spacing_cm(axis);
    }
    cells_per_s_.push_back(to_storage(order_, rate));
    steps_.push_back({{1, v[0], v[1], v[2]}, {}, ray.group});
  }
}

double RayMotion::home_at(double cells_per_s, double time_s) const {
  // A particle must stay within one cell of its home during a step. From the nearest centre that
  // leaves it half a cell to go, and from the next centre ahead of it a whole one.
  const double position = cells_per_s * time_s;
  if (!home_is_ahead_) {
    return home_of(position);
  }
  return cells_per_s > 0 ? std::ceil(position) : std::floor(position);
}

Vector3 RayMotion::cells_per_s(int ray) const {
  Vector3 rate = cells_per_s_[ray];
  std::fill_n(rate.begin(), first_active_axis_, 0);
  return from_storage(order_, rate);
}

RayProgress RayMotion::progress(int ray, double time_s) const {
  const Vector3 rate = cells_per_s(ray);
  RayProgress progress{};
  for (int axis = 0; axis < 3; ++axis) {
    const double home = home_at(rate[axis], time_s);
    progress.home[axis] = static_cast<int>(home);
    progress.offset[axis] = rate[axis] * time_s - home;
  }
  return progress;
}

void RayMotion::plan(double start_s, double end_s) {
  const std::array times_s{start_s, (start_s + end_s) / 2, end_s};
  for (std::size_t ray = 0; ray < steps_.size(); ++ray) {
    for (int axis = first_active_axis_; axis < 3; ++axis) {
      const double rate = cells_per_s_[ray][axis];
      const double home = home_at(rate, start_s);
      for (int t = 0; t < time_count; ++t) {
        steps_[ray].shapes[t][axis] = shape_at(shape_order_, rate * times_s[t] - home);
      }
      moves_[ray][axis] = static_cast<int>(home_at(rate, end_s) - home);
    }
  }
}

}  // namespace moa::pic
