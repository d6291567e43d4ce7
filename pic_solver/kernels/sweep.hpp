// One pass over the rays of a task. Gather, update and deposit are fused for each batch of rays, so
// that only the particles themselves travel to and from memory.
#pragma once

#include <cstring>

#include "deposit.hpp"
#include "gather.hpp"
#include "line_sweep.hpp"

namespace moa::pic {

template <class V, int Taps>
class Sweep {
 public:
  using Real = typename V::value_type;
  using Update = void (*)(const Task<Real>&, const UpdateArrays<Real>&);

  Sweep(const Task<Real>& task, int components, int moments)
      : task_(task),
        components_(components),
        scratch_(components, task.tile),
        deposit_(task, components, scratch_) {
    std::memset(task.scratch, 0, scratch_.combined * sizeof(Real));
    std::memset(task.deposited, 0, moments * components * task.tile.field_size * sizeof(double));
  }

  MOA_KERNEL void run_stage(int stage, const StageData<Real>& data, Update update) const {
    const std::ptrdiff_t ray_size = components_ * task_.tile.volume;
    const Gather<V, Taps> gather(task_, components_, scratch_);
    // The filters' loops pass about five times for each vector of a stored Hamiltonian's three.
    const std::ptrdiff_t step = std::min(stage + 1, data.stored_stages) * sizeof(V) * 3 / 5;
    ReadAhead ahead{reinterpret_cast<const char*>(data.stored), step};
    for (int first = 0; first < task_.ray_count; first += batch_size) {
      const Batch<V, Taps> rays = batch(first, time_of(stage + 1));
      const auto stored = [&](int s, int b) {
        return data.stored + (first * data.stored_stages + s * rays.count + b) * ray_size;
      };
      std::array<Real*, 4> hamiltonians{};
      for (int s = 0; s <= stage; ++s) {
        const bool kept = s < stage && s < data.stored_stages;
        hamiltonians[s] =
            kept ? stored(s, 0) : task_.scratch + scratch_.gathered + s * batch_size * ray_size;
        if (!kept) {
          gather.run(data.fields[s], batch(first, time_of(s)), hamiltonians[s], ahead);
        }
      }
      for (int b = 0; b < rays.count; ++b) {
        UpdateArrays<Real> arrays{.particles = particles(first + b, 0),
                                  .keep = stage < data.stored_stages ? stored(stage, b) : nullptr,
                                  .own = data.own + kind_count * rays.rays[b]->group,
                                  .next = next(b, 0),
                                  .next_stride = scratch_.next_stride};
        for (int s = 0; s <= stage; ++s) {
          arrays.hamiltonians[s] = hamiltonians[s] + b * ray_size;
        }
        update(task_, arrays);
      }
      ahead.next = reinterpret_cast<const char*>(stored(data.stored_stages, 0));
      deposit_.template run<4>(rays, ahead);
    }
  }

  MOA_KERNEL void deposit_part(int part, int moments) const {
    for (int first = 0; first < task_.ray_count; first += batch_size) {
      const Batch<V, Taps> rays = batch(first, 0);
      for (int b = 0; b < rays.count; ++b) {
        for (int c = 0; c < components_; ++c) {
          copy_tile(particles(first + b, part) + c * task_.component_stride, next(b, c));
        }
      }
      ReadAhead none{reinterpret_cast<const char*>(task_.scratch), 0};
      if (moments == 1) {
        deposit_.template run<1>(rays, none);
      } else {
        deposit_.template run<4>(rays, none);
      }
    }
  }

 private:
  [[nodiscard]] Batch<V, Taps> batch(int first, int time) const {
    return {task_.tile, task_.rays + first, std::min(+batch_size, task_.ray_count - first), time};
  }
  [[nodiscard]] Real* particles(int ray, int part) const {
    return task_.particles + (2 * ray + part) * components_ * task_.component_stride;
  }
  [[nodiscard]] Real* next(int b, int component) const {
    return task_.scratch + scratch_.next + (b * components_ + component) * scratch_.next_stride;
  }

  void copy_tile(const Real* from, Real* to) const {
    const Index3 cells = task_.tile.cells;
    for (int i = 0; i < cells[0]; ++i) {
      for (int j = 0; j < cells[1]; ++j, to += cells[2]) {
        const Real* row = from + i * task_.particle_stride[0] + j * task_.particle_stride[1];
        for (std::ptrdiff_t k = 0; k < cells[2]; k += V::size) {
          simd::store(to + k, simd::load(row + k));
        }
      }
    }
  }

  const Task<Real>& task_;
  int components_;
  Scratch scratch_;
  Deposit<V, Taps> deposit_;
};

template <class V, int Taps, int Flavors, bool WithOwnTerms>
Kernels<typename V::value_type> kernels_of() {
  using Real = typename V::value_type;
  using Update = ParticleUpdate<V, Flavors>;
  const auto stage = [](const Task<Real>& task, int number, const StageData<Real>& data) {
    constexpr std::array updates{
        &Update::template run<0, WithOwnTerms>, &Update::template run<1, WithOwnTerms>,
        &Update::template run<2, WithOwnTerms>, &Update::template run<3, WithOwnTerms>};
    Sweep<V, Taps>(task, Update::components, 4).run_stage(number, data, updates[number]);
  };
  const auto deposit = [](const Task<Real>& task, int components, int part, int moments) {
    Sweep<V, Taps>(task, components, moments).deposit_part(part, moments);
  };
  return {V::size, stage, deposit};
}

template <class V>
Kernels<typename V::value_type> choose_kernels(const KernelChoice& choice) {
  Kernels<typename V::value_type> kernels{};
  unroll<4>([&](auto order) MOA_LAMBDA {
    if (order == choice.shape_order && choice.flavors == 2) {
      kernels = choice.own_terms ? kernels_of<V, order + 1, 2, true>()
                                 : kernels_of<V, order + 1, 2, false>();
    } else if (order == choice.shape_order) {
      kernels = choice.own_terms ? kernels_of<V, order + 1, 3, true>()
                                 : kernels_of<V, order + 1, 3, false>();
    }
  });
  if (choice.line) {
    kernels.stage = choice.flavors == 2 ? LineSweep<V, 2>::stage : LineSweep<V, 3>::stage;
  }
  return kernels;
}

}  // namespace moa::pic
