// One pass over the rays of a task. Gather, update and deposit are fused for each ray, so that
// only the particles themselves travel to and from memory.
#pragma once

#include "filters.hpp"
#include "particle_update.hpp"

namespace moa::pic {

template <class V, int Taps, int Flavors>
class Sweep {
 public:
  using Real = typename V::value_type;

  template <int Stage, bool LinearTerms>
  static void stage(const Task<Real>& task, const StageData<Real>& data) {
    Sweep(task, 4).run_stage(Stage, data,
                             ParticleUpdate<V, Flavors>::template run<Stage, LinearTerms>);
  }

  static void deposit(const Task<Real>& task, int part, int moments) {
    const Sweep sweep(task, moments);
    for (int r = 0; r < task.ray_count; ++r) {
      for (int c = 0; c < components; ++c) {
        sweep.copy_to_next(sweep.particles(r) + (part * components + c) * task.component_stride);
        double* field = task.deposited + c * task.tile.field_size;
        if (moments == 1) {
          sweep.filters_.template deposit<1>(sweep.next_, task.rays[r], task.rays[r].shapes[0],
                                             field);
        } else {
          sweep.filters_.template deposit<4>(sweep.next_, task.rays[r], task.rays[r].shapes[0],
                                             field);
        }
      }
    }
  }

 private:
  static constexpr int components = stored_size(Flavors);

  Sweep(const Task<Real>& task, int moments)
      : task_(task),
        free_(task.scratch),
        filters_(task.tile, components, free_),
        next_stride_(task.tile.volume + filters_.margin()),
        next_(free_ + filters_.margin()),
        gathered_(next_ + components * next_stride_) {
    std::memset(free_, 0, (gathered_ - free_) * sizeof(Real));
    std::memset(task.deposited, 0, moments * components * task.tile.field_size * sizeof(double));
  }

  [[nodiscard]] Real* particles(int ray) const {
    return task_.particles + std::ptrdiff_t{2} * components * ray * task_.component_stride;
  }

  void copy_to_next(const Real* from) const {
    const Index3 cells = task_.tile.cells;
    Real* to = next_;
    for (int i = 0; i < cells[0]; ++i) {
      for (int j = 0; j < cells[1]; ++j, to += cells[2]) {
        const Real* row = from + i * task_.particle_stride[0] + j * task_.particle_stride[1];
        for (int k = 0; k < cells[2]; k += V::size) {
          simd::store(to + k, simd::load(row + k));
        }
      }
    }
  }

  void run_stage(int stage, const StageData<Real>& data,
                 void (*update)(const Task<Real>&, const UpdateArrays<Real>&)) const {
    constexpr std::array<int, 5> time_of{0, 1, 1, 2, 2};  // of each stage, and of the step's end
    const TileGeometry& tile = task_.tile;
    const std::ptrdiff_t ray_size = components * tile.volume;
    for (int r = 0; r < task_.ray_count; ++r) {
      const RayStep& ray = task_.rays[r];
      UpdateArrays<Real> arrays{
          particles(r), {}, data.linear + kind_count * ray.group, next_, next_stride_};
      for (int s = 0; s <= stage; ++s) {
        const bool stored = s < data.stored_stages;
        Real* hamiltonian = stored ? data.stored + s * data.stored_stage_stride + r * ray_size
                                   : gathered_ + s * ray_size;
        arrays.hamiltonians[s] = hamiltonian;
        for (int c = 0; c < components && (s == stage || !stored); ++c) {
          filters_.gather(data.fields[s] + c * tile.field_size, ray, ray.shapes[time_of[s]],
                          hamiltonian + c * tile.volume);
        }
      }
      update(task_, arrays);
      for (int c = 0; c < components; ++c) {
        filters_.template deposit<4>(next_ + c * next_stride_, ray, ray.shapes[time_of[stage + 1]],
                                     task_.deposited + c * tile.field_size);
      }
    }
  }

  const Task<Real>& task_;
  Real* free_;
  Filters<V, Taps> filters_;
  std::ptrdiff_t next_stride_;
  Real* next_;
  Real* gathered_;
};

template <class V, int Taps, int Flavors, bool LinearTerms>
Kernels<typename V::value_type> kernels_of() {
  using S = Sweep<V, Taps, Flavors>;
  return {V::size,
          {S::template stage<0, LinearTerms>, S::template stage<1, LinearTerms>,
           S::template stage<2, LinearTerms>, S::template stage<3, LinearTerms>},
          S::deposit};
}

template <class V>
Kernels<typename V::value_type> choose_kernels(const KernelChoice& choice) {
  Kernels<typename V::value_type> kernels{};
  unroll<4>([&](auto order) MOA_LAMBDA {
    if (order == choice.shape_order && choice.flavors == 2) {
      kernels = choice.linear_terms ? kernels_of<V, order + 1, 2, true>()
                                    : kernels_of<V, order + 1, 2, false>();
    } else if (order == choice.shape_order) {
      kernels = choice.linear_terms ? kernels_of<V, order + 1, 3, true>()
                                    : kernels_of<V, order + 1, 3, false>();
    }
  });
  return kernels;
}

}  // namespace moa::pic
