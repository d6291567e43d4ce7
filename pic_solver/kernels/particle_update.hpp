// The Runge–Kutta stages of one ray on one tile. Given the Hamiltonians, a particle's equation is
// linear and local, so each stage computes the earlier ones again from the stored state. That is
// cheaper than the memory traffic of storing them.
#pragma once

#include "core/simd.hpp"
#include "kernels.hpp"
#include "rk4.hpp"

namespace moa::pic {

template <class Real>
struct UpdateArrays {
  Real* particles;
  std::array<const Real*, 4> hamiltonians;  // [stage][component][cell]
  const PackedMatrix* linear;               // [kind]
  Real* next;                               // the difference to deposit: [component][cell]
  std::ptrdiff_t next_stride;
};

template <class V, int Flavors>
struct ParticleUpdate {
  using Real = typename V::value_type;
  using Matrix = Hermitian<V, Flavors>;
  static constexpr int components = stored_size(Flavors);

  MOA_INLINE static Matrix load(const Real* from, std::ptrdiff_t stride) {
    Matrix m;
    m[Flavors - 1] = V(0);
    unroll<components>(
        [&](int c) MOA_LAMBDA { m[packed_component(Flavors, c)] = simd::load(from + c * stride); });
    return m;
  }

  MOA_INLINE static void store(Real* to, std::ptrdiff_t stride, const Matrix& m) {
    unroll<components>([&](int c) MOA_LAMBDA {
      simd::store(to + c * stride,
                  c < Flavors - 1 ? m[c] - m[Flavors - 1] : m[packed_component(Flavors, c)]);
    });
  }

  template <int Stage, bool LinearTerms>
  static void run(const Task<Real>& task, const UpdateArrays<Real>& given) {
    const UpdateArrays<Real> arrays = given;
    const TileGeometry tile = task.tile;
    const std::ptrdiff_t stride = task.component_stride;
    std::array<Matrix, kind_count> linear;
    if constexpr (LinearTerms) {
      linear = {to_hermitian<V, Flavors>(arrays.linear[0]),
                to_hermitian<V, Flavors>(arrays.linear[1])};
    }
    std::ptrdiff_t cell = 0;
    for (int i = 0; i < tile.cells[0]; ++i) {
      for (int j = 0; j < tile.cells[1]; ++j) {
        Real* difference =
            arrays.particles + i * task.particle_stride[0] + j * task.particle_stride[1];
        for (int k = 0; k < tile.cells[2]; k += V::size, cell += V::size, difference += V::size) {
          Real* sum = difference + components * stride;
          const auto advance = [&](const Matrix& rho, int kind) MOA_LAMBDA {
            return runge_kutta<Stage, V>(rho, [&](int stage, const Matrix& y) MOA_LAMBDA {
              const Matrix h = load(arrays.hamiltonians[stage] + cell, tile.volume);
              return commutator(LinearTerms ? h + linear[kind] : h, y);
            });
          };
          Matrix next = load(difference, stride);
          if constexpr (LinearTerms) {
            const Matrix both = load(sum, stride);
            const Matrix rho = advance(V(0.5) * (both + next), neutrino);
            const Matrix rho_bar = advance(V(0.5) * (both - next), antineutrino);
            next = rho - rho_bar;
            if constexpr (Stage == 3) {
              store(sum, stride, rho + rho_bar);
            }
          } else {
            next = advance(next, neutrino);
            if constexpr (Stage == 3) {
              store(sum, stride, advance(load(sum, stride), neutrino));
            }
          }
          if constexpr (Stage == 3) {
            store(difference, stride, next);
          }
          store(arrays.next + cell, arrays.next_stride, next);
        }
      }
    }
  }
};

}  // namespace moa::pic
