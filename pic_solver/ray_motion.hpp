// Where the particles of a ray are, and what they add to each moment.
#pragma once

#include "pic_solver/kernels.hpp"
#include "pic_solver/plan.hpp"

namespace moa::pic {

/// What one particle of a ray adds to N, F and P, in the order of MomentFields. A ray shorter than
/// 1 is a whole ring around z, and has that ring's pressure.
std::array<double, 10> moment_weights(const Ray& ray);

/// How far the particles of a ray have come, in cells along x, y and z.
struct RayProgress {
  Index3 home;     // from the cell in which each began to the one in which it is stored
  Vector3 offset;  // from the centre of that
};

/// Every particle starts at the centre of its cell and flies straight, so its place follows from
/// the time alone, and no position is stored.
class RayMotion {
 public:
  explicit RayMotion(const Plan& plan);

  /// Sets the shapes for a step, and the cells by which each ray's home moves in it.
  void plan(double start_s, double end_s);

  [[nodiscard]] const std::vector<RayStep>& steps() const { return steps_; }
  [[nodiscard]] const std::vector<Index3>& moves() const { return moves_; }

  /// These are along x, y and z, and zero on an axis with one cell.
  [[nodiscard]] RayProgress progress(int ray, double time_s) const;
  [[nodiscard]] Vector3 cells_per_s(int ray) const;

 private:
  /// The cell in which a particle is stored at a time, counted from the one in which it started.
  [[nodiscard]] double home_at(double cells_per_s, double time_s) const;

  int shape_order_;
  bool home_is_ahead_;
  int first_active_axis_;
  Index3 order_;
  std::vector<Vector3> cells_per_s_;  // in storage order
  std::vector<RayStep> steps_;
  std::vector<Index3> moves_;
};

}  // namespace moa::pic
