// Collisions work on whole matrices in double precision, for a few neighbouring cells at a time.
#pragma once

#include "pic_solver/particles.hpp"

namespace moa::pic {

inline constexpr int run_length = 32;
using RunValues = std::array<double, run_length>;

/// The packed components of both kinds' matrices in those cells.
using ParticleRun = std::array<std::array<RunValues, 9>, kind_count>;

struct RunPlace {
  Index3 first;       // along x, y and z
  Index3 in_storage;  // the same cell in storage order
  int count;
};

/// Calls `work(place)` for all runs of a block, on all threads.
template <class Work>
void for_each_run(const Block& block, const Work& work) {
  const Index3 order = block.grid.storage_order();
  const Index3 cells = to_storage(order, block.cells);
  const int runs_in_row = (cells[2] + run_length - 1) / run_length;
  const int runs = cells[0] * cells[1] * runs_in_row;
#pragma omp parallel for schedule(static) if (runs > 1)
  for (int run = 0; run < runs; ++run) {
    const int row = run / runs_in_row;
    const Index3 first{row / cells[1], row % cells[1], run % runs_in_row * run_length};
    work(RunPlace{from_storage(order, first), first, std::min(run_length, cells[2] - first[2])});
  }
}

template <class Real>
void unpack_run(const Particles<Real>& stored, int ray, const RunPlace& place, ParticleRun& run) {
  const ParticleArray<Real>& particles = stored.matrices;
  const ParticleArray<Real>& traces = *stored.traces;
  const int flavors = stored.flavors;
  const std::ptrdiff_t stride = particles.layout().component_stride;
  const int components = stored_size(flavors);
  const int last = flavors - 1;
  for (int kind = 0; kind < kind_count; ++kind) {
    const auto load = [&](const Real* from, std::ptrdiff_t gap, double* to) {
#pragma omp simd
      for (int k = 0; k < place.count; ++k) {
        to[k] = load_kind(kind, from + k, gap);
      }
    };
    auto& rho = run[kind];
    load(traces.at(ray, place.first), traces.layout().component_stride, rho[last].data());
    for (int c = 0; c < components; ++c) {
      load(particles.at(ray, place.first) + c * stride, components * stride,
           rho[packed_component(flavors, c)].data());
    }
    const double share = 1.0 / flavors;
    const double third_flavor = flavors == 3 ? 1 : 0;
#pragma omp simd
    for (int k = 0; k < place.count; ++k) {
      const double lowest = share * (rho[last][k] - rho[0][k] - third_flavor * rho[1][k]);
      rho[0][k] += lowest;
      rho[1][k] += lowest;
      rho[last][k] = lowest;
    }
  }
}

template <class Real>
void pack_run(const ParticleRun& run, int ray, const RunPlace& place, Particles<Real>& stored) {
  const ParticleArray<Real>& particles = stored.matrices;
  const ParticleArray<Real>& traces = *stored.traces;
  const int flavors = stored.flavors;
  const std::ptrdiff_t stride = particles.layout().component_stride;
  const int components = stored_size(flavors);
  const int last = flavors - 1;
  const auto& rho = run[neutrino];
  const auto& bar = run[antineutrino];
  for (int c = 0; c < components; ++c) {
    const int packed = packed_component(flavors, c);
    const double diagonal = c < last ? 1 : 0;
    Real* to = particles.at(ray, place.first) + c * stride;
#pragma omp simd
    for (int k = 0; k < place.count; ++k) {
      store_parts(rho[packed][k] - diagonal * rho[last][k],
                  bar[packed][k] - diagonal * bar[last][k], to + k, components * stride);
    }
  }
  Real* to = traces.at(ray, place.first);
  const std::ptrdiff_t gap = traces.layout().component_stride;
  const double third_flavor = flavors == 3 ? 1 : 0;
#pragma omp simd
  for (int k = 0; k < place.count; ++k) {
    store_parts(rho[0][k] + rho[1][k] + third_flavor * rho[2][k],
                bar[0][k] + bar[1][k] + third_flavor * bar[2][k], to + k, gap);
  }
}

}  // namespace moa::pic
