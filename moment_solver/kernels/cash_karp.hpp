// The adaptive Cash–Karp method (Cash & Karp 1990) for a vector of cells. Each lane has its own
// step size, so a cell's result does not depend on its neighbours in memory.
#pragma once

#include <limits>

#include "moment_solver/flux_limit.hpp"
#include "moment_solver/kernels/flavor_flow.hpp"
#include "moment_solver/kernels/vectors.hpp"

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
constexpr Weights error = [] {
  Weights difference{};
  for (int i = 0; i < 6; ++i) {
    difference[i] = fifth_order[i] - fourth_order[i];
  }
  return difference;
}();
}  // namespace cash_karp

/// A try is six stages, and `finish`. For each stage, the caller takes the `stage_state` and puts
/// its rates into `slope`. All this state lies in scratch, for each species.
template <class V, int Flavors>
class CashKarp {
 public:
  using Real = typename V::value_type;
  using State = Moments<V, Flavors>;
  using Slopes = std::array<typename FlavorFlow<V, Flavors>::Flow, 4>;

  /// In shares of the whole step.
  struct Progress {
    V left = V(1.0);
    V span = V(1.0);  // of the next try
    int tries = 0;
  };

  MOA_INLINE CashKarp(const KernelSetup& setup, const MixingStep<Real>& step, State* scratch)
      : setup_(setup),
        step_(step),
        driven_(step.opaqueness != nullptr || step.cell_terms.has_opaqueness()),
        state_(scratch),
        trial_(state_ + step.species),
        slopes_(reinterpret_cast<Slopes*>(trial_ + step.species)) {
    static_assert(sizeof(Slopes) <= sizeof(State));
  }

  /// Whether the factors of collisions drive it.
  [[nodiscard]] MOA_INLINE bool is_driven() const { return driven_; }

  /// Where the cells' own terms begin, if any vary.
  MOA_INLINE void use_terms_at(const Real* terms) { terms_ = terms; }

  [[nodiscard]] MOA_INLINE Slopes* slope(int stage) const {
    return slopes_ + static_cast<std::ptrdiff_t>(stage) * step_.species;
  }

  /// What is left of the `mixing_states`: the size of one State for each species.
  template <class Notes>
  [[nodiscard]] MOA_INLINE Notes* notes() const {
    static_assert(sizeof(Notes) <= sizeof(State));
    return reinterpret_cast<Notes*>(slope(6));
  }

  /// The first `count` lanes get the cells from `offset` on, and the others are empty.
  MOA_INLINE void load(std::ptrdiff_t offset, int count) const {
    const std::ptrdiff_t variable_stride = setup_.variable_stride;
    const std::ptrdiff_t row_stride = setup_.stride[1];
    const auto inside = first_lanes<V>(count);
    for (int s = 0; s < step_.species; ++s) {
      const Real* cells = step_.state[s] + offset;
      State& state = state_[s];
      for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t /*variable*/) MOA_LAMBDA {
        state[m][c] = kept_if(inside, simd::load(cells));
        __builtin_prefetch(cells + row_stride, 1, 2);
        cells += variable_stride;
      });
    }
  }

  template <int Stage>
  [[nodiscard]] MOA_INLINE const State* stage_state() const {
    if constexpr (Stage > 0) {
      const auto slopes = all_slopes();
      const State* state = state_;
      State* trial = trial_;
      const int species = step_.species;
      for (int s = 0; s < species; ++s) {
#pragma GCC unroll 1
        for (int m = 0; m < 4; ++m) {
          const Matrix change = weighted_change<cash_karp::stage[Stage]>(slopes, s, m);
          unroll<Matrix::size>(
              [&](int c) MOA_LAMBDA { trial[s][m][c] = changed(state[s][m], change, c); });
        }
      }
    }
    return Stage == 0 ? state_ : trial_;
  }

  /// Puts the fifth-order result in the trial, and returns its error over the tolerance. The error
  /// of a coherence is measured against the coherences, however small they are.
  [[nodiscard]] MOA_INLINE V finish() const {
    const auto slopes = all_slopes();
    const State* state = state_;
    State* trial = trial_;
    V worst(0.0);
    for (int s = 0; s < step_.species; ++s) {
      // Of the diagonal, and of the coherences.
      std::array<V, 2> size{broadcast<V>(least_size), broadcast<V>(least_size)};
      std::array<V, 2> error{V(0.0), V(0.0)};
#pragma GCC unroll 1
      for (int m = 0; m < 4; ++m) {
        const Matrix change = weighted_change<cash_karp::fifth_order>(slopes, s, m);
        const Matrix difference = weighted_change<cash_karp::error>(slopes, s, m);
        unroll<Matrix::size>([&](int c) MOA_LAMBDA {
          const V next = changed(state[s][m], change, c);
          trial[s][m][c] = next;
          const int part = c < Flavors ? 0 : 1;
          size[part] = max(size[part], abs(next));
          error[part] = max(error[part], abs(difference[c]));
        });
      }
      worst = max(worst, max((error[0] + error[0]) / size[0], error[1] / size[1]));
    }
    return worst * broadcast<V>(1 / setup_.tolerance);
  }

  /// Keeps the try in each lane whose error is small enough, and chooses the next span. Returns the
  /// states at the end of the step, or null while some lane has not reached it.
  [[nodiscard]] MOA_INLINE State* judge(const V& error, Progress& progress) const {
    V& left = progress.left;
    V& span = progress.span;
    const int tries = ++progress.tries;
    const auto rejected = error > V(1.0);
    if (tries == 1 && !any(rejected)) {
      return trial_;
    }
    const V failure(tries == most_tries ? std::numeric_limits<Real>::quiet_NaN() : Real{0});
    for (int s = 0; s < step_.species; ++s) {
      for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t /*variable*/) MOA_LAMBDA {
        state_[s][m][c] =
            select(rejected, state_[s][m][c], trial_[s][m][c]) + kept_if(left > V(0.0), failure);
      });
    }
    left = tries == most_tries ? V(0.0) : select(rejected, left, left - span);
    const V growth = V(0.9) / sqrt(sqrt(error));
    span = min(left, span * select(growth < V(4.0), max(growth, V(0.2)), V(4.0)));
    return any(left > V(0.0)) ? nullptr : state_;
  }

  /// Limits the fluxes of `result`, and writes it to the cells from `offset` on.
  MOA_INLINE void store(State* result, std::ptrdiff_t offset) const {
    const std::ptrdiff_t variable_stride = setup_.variable_stride;
    for (int s = 0; s < step_.species; ++s) {
      Real* cells = step_.state[s] + offset;
      State& state = result[s];
      limit_flux<V, Flavors>(
          setup_.flux_limit, [&](int m, int c) MOA_LAMBDA { return state[m][c]; },
          [&](int m, int c, const V& factor) MOA_LAMBDA { state[m][c] = factor * state[m][c]; });
      for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t /*variable*/) MOA_LAMBDA {
        simd::store(cells, state[m][c]);
        cells += variable_stride;
      });
    }
  }

 private:
  using Algebra = FlavorFlow<V, Flavors>;
  using Matrix = Hermitian<V, Flavors>;

  /// A step spans about a radian, so a cell that needs this many tries has blown up.
  static constexpr int most_tries = 2000;

  /// Errors are measured against at least this. Floats below it are too near underflow to keep
  /// their digits through a step, however short.
  static constexpr double least_size = SinglePrecision<V> ? 1e-26 : tiny;

  /// Σ weight × slope of one moment, with the diagonal halved as `by_component` leaves it.
  template <cash_karp::Weights Weights>
  [[nodiscard]] MOA_INLINE Matrix weighted_change(const std::array<const Slopes*, 6>& slopes, int s,
                                                  int m) const {
    Matrix change = Algebra::by_component(Algebra::generate([&](int n) MOA_LAMBDA {
      V sum = broadcast<V>(Weights[0]) * slopes[0][s][m][n];
      unroll<5>([&](auto i) MOA_LAMBDA {
        if constexpr (Weights[i + 1] != 0) {
          sum = sum + broadcast<V>(Weights[i + 1]) * slopes[i + 1][s][m][n];
        }
      });
      return sum;
    }));
    if (driven_) [[unlikely]] {
      const int of_flux = m == 0 ? 0 : 1;
      if (step_.opaqueness != nullptr) {
        const PackedMatrix& drive = step_.opaqueness[s].drive[of_flux];
        unroll<Matrix::size>([&](int c)
                                 MOA_LAMBDA { change[c] = broadcast<V>(drive[c]) * change[c]; });
      } else {
        const Real* drive = terms_ + step_.cell_terms.drive(s, of_flux);
        unroll<Matrix::size>([&](int c) MOA_LAMBDA {
          change[c] = simd::load(drive + c * step_.cell_terms.pitch) * change[c];
        });
      }
    }
    return change;
  }

  [[nodiscard]] MOA_INLINE std::array<const Slopes*, 6> all_slopes() const {
    return {slope(0), slope(1), slope(2), slope(3), slope(4), slope(5)};
  }

  MOA_INLINE static V changed(const Matrix& start, const Matrix& change, int c) {
    return c < Flavors ? start[c] + V(2.0) * change[c] : start[c] + change[c];
  }

  const KernelSetup& setup_;
  const MixingStep<Real>& step_;
  bool driven_;
  const Real* terms_ = nullptr;
  State* state_;
  State* trial_;
  Slopes* slopes_;
};

}  // namespace moa::moment
