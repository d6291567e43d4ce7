// The densities on each ray, as means over the domain.
#pragma once

#include "pic_solver/particle_array.hpp"
#include "pic_solver/plan.hpp"
#include "pic_solver/stored_form.hpp"

namespace moa::pic {

/// Of one component of a ray, over the cells of this rank.
template <class Real>
double sum_over_cells(const Block& block, const ParticleArray<Real>& values, int ray,
                      int component) {
  const Index3 order = block.grid.storage_order();
  const Index3 cells = to_storage(order, block.cells);
  double sum = 0;
  for_each_index({cells[0], cells[1], 1}, [&](const Index3& first) {
    const Real* row =
        values.at(ray, from_storage(order, first)) + component * values.layout().component_stride;
#pragma omp simd reduction(+ : sum)
    for (int cell = 0; cell < cells[2]; ++cell) {
      sum += row[cell];
    }
  });
  return sum;
}

/// `traces` is null if they are still the initial ones. Collective.
template <class Real>
RayMeans ray_means_of(const Plan& plan, const Block& block, const ParticleArray<Real>& particles,
                      const ParticleArray<Real>* traces) {
  const int flavors = plan.setup.flavors;
  const int last = flavors - 1;
  const int ray_count = static_cast<int>(plan.rays.size());

  // [ray][difference or sum][each diagonal element less the last one, and then the trace]
  std::vector<double> sums(plan.rays.size() * 2 * flavors);
#pragma omp parallel for schedule(static) if (block.cell_count() > 256)
  for (int r = 0; r < ray_count; ++r) {
    for (int part = 0; part < 2; ++part) {
      double* own = &sums[(2 * r + part) * flavors];
      for (int a = 0; a < last; ++a) {
        own[a] = sum_over_cells(block, particles, r, part * stored_size(flavors) + a);
      }
      own[last] = traces != nullptr ? sum_over_cells(block, *traces, r, part) : 0;
    }
  }
  block.ranks.sum(sums);

  const double to_mean_per_cm3 =
      plan.setup.density_scale_per_cm3() / static_cast<double>(block.grid.cell_count());
  RayMeans means{plan.rays, std::vector<PerSpecies<double>>(ray_count)};
  for (int r = 0; r < ray_count; ++r) {
    for (int kind = 0; kind < kind_count; ++kind) {
      const auto mean = [&](int a) {
        return to_mean_per_cm3 * load_kind(kind, &sums[2 * r * flavors + a], flavors);
      };
      double rest =
          traces != nullptr ? mean(last) : dot(plan.rays[r].density_per_cm3[kind], {1, 1, 1});
      for (int a = 0; a < last; ++a) {
        rest -= mean(a);
      }
      for (int a = 0; a < flavors; ++a) {
        means.density_per_cm3[r][kind][a] = rest / flavors + (a < last ? mean(a) : 0);
      }
    }
  }
  return means;
}

}  // namespace moa::pic
