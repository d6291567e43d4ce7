// Local mixing by the adaptive Cash–Karp method (Cash & Karp 1990), one cell in each lane:
//
//   ∂t N   = −i[H₀, N]   + i[H_F^j, F^j]           H₀ = ±H_V + H_M + H_E
//   ∂t F^j = −i[H₀, F^j] + i[H_F^k, P^jk]
//
// Each lane has its own step size, so a cell's result does not depend on its neighbours in memory.
#pragma once

#include <limits>

#include "flux_limit.hpp"
#include "vector_closure.hpp"

namespace moa::moment {

namespace cash_karp {
using Weights = std::array<double, 6>;
constexpr std::array<Weights, 6> stage{
    {{},
     {1.0 / 5},
     {3.0 / 40, 9.0 / 40},
     {3.0 / 10, -9.0 / 10, 6.0 / 5},
     {-11.0 / 54, 5.0 / 2, -70.0 / 27, 35.0 / 27},
     {1631.0 / 55296, 175.0 / 512, 575.0 / 13824, 44275.0 / 110592, 253.0 / 4096}}};
constexpr Weights fifth_order{37.0 / 378, 0, 250.0 / 621, 125.0 / 594, 0, 512.0 / 1771};
constexpr Weights fourth_order{2825.0 / 27648, 0,      18575.0 / 48384, 13525.0 / 55296,
                               277.0 / 14336,  1.0 / 4};
}  // namespace cash_karp

template <class V, int Flavors>
class Mixing {
 public:
  MOA_KERNEL static void run(const KernelSetup& setup, const MixingStep& step, const Tile& tile,
                             double* scratch) {
    const Mixing mixing(setup, step, reinterpret_cast<State*>(scratch));
    for (int i = 0; i < tile.cells[0]; ++i) {
      for (int j = 0; j < tile.cells[1]; ++j) {
        for (int k = 0; k < tile.cells[2]; k += lanes) {
          mixing.mix_cells(tile.offset + i * setup.stride[0] + j * setup.stride[1] + k,
                           tile.cells[2] - k);
        }
      }
    }
  }

 private:
  using Matrix = Hermitian<V, Flavors>;
  using State = Moments<V, Flavors>;

  /// A step spans about a radian, so a cell that needs this many tries has blown up.
  static constexpr int most_tries = 2000;

  Mixing(const KernelSetup& setup, const MixingStep& step, State* scratch)
      : setup_(setup),
        step_(step),
        closure_(setup),
        state_(scratch),
        trial_(state_ + step.species),
        slopes_(trial_ + step.species) {}

  [[nodiscard]] MOA_INLINE State* slope(int stage) const {
    return slopes_ + static_cast<std::ptrdiff_t>(stage) * step_.species;
  }

  /// The change over a share `span` of the whole step.
  MOA_KERNEL void change(const State* state, const V& span, State* result) const {
    State field;  // H_E and H_F
    const V coupling = V(step_.coupling) * span;
    unroll<4>([&](int m) MOA_LAMBDA {
      Matrix net = state[0][m] - state[1][m];
      for (int s = kind_count; s < step_.species; s += kind_count) {
        net = net + (state[s][m] - state[s + 1][m]);
      }
      field[m] = coupling * net;
    });
    typename VectorClosure<V, Flavors>::Pressures pressures;
    for (int s = 0; s < step_.species; ++s) {
      if (s % kind_count == 0) {
        closure_.whole(state + s, pressures);
      }
      const State& moments = state[s];
      const Pressure<V, Flavors>& pressure = pressures[s % kind_count];
      const Matrix h = field[0] + span * to_hermitian<V, Flavors>(step_.linear_hamiltonian[s]);
      unroll<4>([&](int m) MOA_LAMBDA {
        Matrix rate = commutator(h, moments[m]);
        unroll<3>([&](int k) MOA_LAMBDA {
          rate = rate - commutator(field[k + 1],
                                   m == 0 ? moments[k + 1] : pressure[tensor_index(m - 1, k)]);
        });
        result[s][m] = rate;
      });
    }
    for (int s = 0; step_.opaqueness != nullptr && s < step_.species; ++s) {
      apply_drive(step_.opaqueness[s], result[s]);
    }
  }

  template <int Stage>
  MOA_INLINE void take_stage(const V& span) const {
    for (int s = 0; s < step_.species && Stage > 0; ++s) {
      for (int m = 0; m < 4; ++m) {
        Matrix sum = state_[s][m];
        unroll<Stage>(
            [&](auto i) MOA_LAMBDA { sum = sum + V(cash_karp::stage[Stage][i]) * slope(i)[s][m]; });
        trial_[s][m] = sum;
      }
    }
    change(Stage == 0 ? state_ : trial_, span, slope(Stage));
  }

  /// Puts the fifth-order result in the trial, and returns its error over the tolerance. The error
  /// of a coherence is measured against the coherences, however small they are.
  [[nodiscard]] V finish_trial() const {
    V worst(0.0);
    for (int s = 0; s < step_.species; ++s) {
      std::array<V, 2> size{V(tiny), V(tiny)};  // of the diagonal and of the coherences
      std::array<V, 2> error{V(0.0), V(0.0)};
      for (int m = 0; m < 4; ++m) {
        unroll<Matrix::size>([&](int c) MOA_LAMBDA {
          V next = state_[s][m][c];
          V difference(0.0);
          unroll<6>([&](auto i) MOA_LAMBDA {
            constexpr double high = cash_karp::fifth_order[i];
            constexpr double low = cash_karp::fourth_order[i];
            if constexpr (high != 0) {
              next = next + V(high) * slope(i)[s][m][c];
            }
            if constexpr (high != low) {
              difference = difference + V(high - low) * slope(i)[s][m][c];
            }
          });
          trial_[s][m][c] = next;
          const int part = c < Flavors ? 0 : 1;
          size[part] = max(size[part], abs(next));
          error[part] = max(error[part], abs(difference));
        });
      }
      worst = max(worst, max(error[0] / size[0], error[1] / size[1]));
    }
    return worst * V(1 / setup_.tolerance);
  }

  /// Returns the states at the end of the step.
  [[nodiscard]] State* integrate() const {
    V left(1.0);
    V span(1.0);
    for (int tries = 1; any(left > V(0.0)); ++tries) {
      unroll<6>([&](auto stage) MOA_LAMBDA { take_stage<stage>(span); });
      const V error = finish_trial();
      const auto rejected = error > V(1.0);
      if (tries == 1 && !any(rejected)) {
        return trial_;
      }
      const V failure(tries == most_tries ? std::numeric_limits<double>::quiet_NaN() : 0.0);
      for (int s = 0; s < step_.species; ++s) {
        for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t /*variable*/) MOA_LAMBDA {
          state_[s][m][c] = select(rejected, state_[s][m][c], trial_[s][m][c]) +
                            select(left > V(0.0), failure, V(0.0));
        });
      }
      left = tries == most_tries ? V(0.0) : select(rejected, left, left - span);
      const V growth = V(0.9) / sqrt(sqrt(error));
      span = min(left, span * select(growth < V(4.0), max(growth, V(0.2)), V(4.0)));
    }
    return state_;
  }

  void mix_cells(std::ptrdiff_t offset, int count) const {
    const std::ptrdiff_t variable_stride = setup_.variable_stride;
    const auto inside = first_lanes(count);
    for (int s = 0; s < step_.species; ++s) {
      const double* cells = step_.state[s] + offset;
      for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t variable) MOA_LAMBDA {
        state_[s][m][c] = select(inside, simd::load(cells + variable * variable_stride), V(0.0));
        __builtin_prefetch(cells + variable * variable_stride + lanes, 1, 2);
      });
    }
    State* result = integrate();
    for (int s = 0; s < step_.species; ++s) {
      double* cells = step_.state[s] + offset;
      limit_flux(setup_.flux_limit, result[s]);
      for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t variable) MOA_LAMBDA {
        simd::store(cells + variable * variable_stride, result[s][m][c]);
      });
    }
  }

  const KernelSetup& setup_;
  const MixingStep& step_;
  VectorClosure<V, Flavors> closure_;
  State* state_;
  State* trial_;
  State* slopes_;
};

}  // namespace moa::moment
