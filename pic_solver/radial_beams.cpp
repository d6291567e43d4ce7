#include "pic_solver/radial_beams.hpp"

#include "core/base/constants.hpp"
#include "core/problem/perturbation.hpp"
#include "pic_solver/ray_motion.hpp"
#include "pic_solver/rk4.hpp"

namespace moa::pic {
namespace {

/// The train reaches `shape_reach` cells beyond both ends, so that every cell gets its whole shape.
/// Particles below the inner radius are those about to be emitted: they are given the state that
/// turns into the source's on arrival.
template <int Flavors>
class RadialBeams final : public Solver {
 public:
  explicit RadialBeams(const Plan& plan)
      : Solver(Block(plan.needs.grid), plan.needs, plan.setup.group_count()),
        problem_(plan),
        cells_(block().grid.cells[2]),
        length_(cells_ + 2 * shape_reach),
        cells_per_s_(constants::light_speed_cm_per_s / block().grid.spacing_cm(2)),
        particles_(static_cast<std::size_t>(setup_.group_count()) * kind_count * size * length_) {
    const Perturbation perturbation(problem_, block());
    for (const Ray& ray : plan.rays) {
      for (int cell = -shape_reach; cell < cells_ + shape_reach; ++cell) {
        const auto rho = perturbation.particle(ray, {0, 0, cell});
        for (int kind = 0; kind < kind_count; ++kind) {
          const int species = ray.group * kind_count + kind;
          set(species, cell,
              cell < 0 ? emitted(species, cell) : to_hermitian<double, Flavors>(rho[kind]));
        }
      }
    }
  }

  MomentFields envelope(int group, MomentCount count) override {
    MomentFields result(Flavors, count, cells_);
    const ShapeWeights shape = shape_at(setup_.pic.shape_order, offset_at(clock().time_s()));
    const auto weights = moment_weights({{{0, 0, 1}, 0}});
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int cell = 0; cell < cells_; ++cell) {
        Matrix sum = Matrix::zero();
        for (int t = 0; t <= setup_.pic.shape_order; ++t) {
          sum = sum + shape.weights[t] * get(group * kind_count + kind, cell - shape.first - t);
        }
        for (int m = 0; m < result.moments(); ++m) {
          for (int c = 0; c < size; ++c) {
            result.field(kind, m, c)[cell] = weights[m] * output_sign(Flavors, kind, c) * sum[c];
          }
        }
      }
    }
    undo_volume_weight(block().grid, result);
    return result;
  }

  std::vector<StateArray> state() override {
    // A checkpoint holds arrays as long as the grid, so the train is saved as two that overlap.
    const auto part = [&](const char* name, int origin) {
      return StateArray{name,
                        particles_.data(),
                        {setup_.group_count() * kind_count * size, length_, {0, 0, 1}, origin}};
    };
    return {part("inner_particles", 0), part("outer_particles", 2 * shape_reach)};
  }

 private:
  using Matrix = Hermitian<double, Flavors>;
  static constexpr int size = Matrix::size;

  [[nodiscard]] std::size_t place(int species, int component, int cell) const {
    return (static_cast<std::size_t>(species) * size + component) * length_ + (shape_reach + cell);
  }
  [[nodiscard]] Matrix get(int species, int cell) const {
    return Matrix::generate([&](int c) { return particles_[place(species, c, cell)]; });
  }
  void set(int species, int cell, const Matrix& rho) {
    for (int c = 0; c < size; ++c) {
      particles_[place(species, c, cell)] = rho[c];
    }
  }

  [[nodiscard]] double offset_at(double time_s) const {
    return cells_per_s_ * time_s - home_of(cells_per_s_ * time_s);
  }

  /// The state of a particle of the source at a position in cells, from the centre of cell 0.
  [[nodiscard]] Matrix emitted(int species, double position) const {
    return to_hermitian<double, Flavors>(
        problem_.inflow_at_age(species, (position + 0.5) / cells_per_s_));
  }

  void take_step(const Step& step) override {
    const int move =
        static_cast<int>(home_of(cells_per_s_ * step.end_s) - home_of(cells_per_s_ * step.start_s));
    for (int species = 0; species < setup_.group_count() * kind_count; ++species) {
      const Matrix h =
          step.length_s * to_hermitian<double, Flavors>(problem_.background.hamiltonian(species));
      for (int cell = cells_ + shape_reach - 1; cell >= move - shape_reach; --cell) {
        set(species, cell,
            runge_kutta<last_stage, double>(
                get(species, cell - move),
                [&](int /*stage*/, const Matrix& rho) { return von_neumann_rate(h, rho); }));
      }
      if (move == 1) {
        set(species, -shape_reach, emitted(species, offset_at(step.end_s) - shape_reach));
      }
    }
  }

  Problem problem_;
  const Case& setup_ = problem_.setup;
  int cells_;
  int length_;
  double cells_per_s_;
  std::vector<double> particles_;  // in cm⁻³ at the inner radius: [species][component][cell]
};

}  // namespace

std::unique_ptr<Solver> make_radial_beams(const Plan& plan) {
  if (plan.setup.flavors == 2) {
    return std::make_unique<RadialBeams<2>>(plan);
  }
  return std::make_unique<RadialBeams<3>>(plan);
}

}  // namespace moa::pic
