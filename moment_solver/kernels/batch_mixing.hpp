// Local mixing with a closure that has to be called. A batch of vectors goes through each stage
// together, so that one call closes all their cells. Scratch holds
//
//   the constants of the rates | each vector's states | N and F of the batch | P of the batch
//
// The last two are rows as in `ClosureCells`, for each species, without the vectors' empty lanes.
#pragma once

#include "moment_solver/kernels/cash_karp.hpp"
#include "moment_solver/kernels/mixing_rates.hpp"

namespace moa::moment {

template <class V, int Flavors>
class BatchMixing {
 public:
  using Real = typename V::value_type;

  MOA_KERNEL static void run(const KernelSetup& setup, const MixingStep<Real>& step,
                             const Tile& tile, Real* scratch) {
    [[maybe_unused]] const FlushDenormals<V> flush;
    BatchMixing batch(setup, step, reinterpret_cast<State*>(scratch));
    for_each_vector<V>(setup, tile,
                       [&](std::ptrdiff_t offset, int count, const Index3& cell) MOA_LAMBDA {
                         const CellTerms<Real>& terms = step.cell_terms;
                         batch.add(offset, std::min(count, lanes<V>),
                                   terms.values != nullptr ? terms.at(cell) : nullptr);
                         if (batch.vectors_ == batch.capacity_) {
                           batch.mix();
                         }
                       });
    batch.mix();
  }

 private:
  using Rates = MixingRates<V, Flavors>;
  using Stepper = CashKarp<V, Flavors>;
  using State = Moments<V, Flavors>;
  static constexpr std::ptrdiff_t size = std::ptrdiff_t{Flavors} * Flavors;

  /// One vector's notes.
  struct Entry {
    typename Stepper::Progress progress;
    std::ptrdiff_t offset;  // of its cells in the state
    int count;              // of its cells, or 0 once they have taken the whole step
    const State* now;       // at the present stage
    const Real* terms;      // of its cells, or null if none vary
  };

  BatchMixing(const KernelSetup& setup, const MixingStep<Real>& step, State* scratch)
      : setup_(setup),
        step_(step),
        rates_(setup, step, reinterpret_cast<typename Rates::Constants*>(scratch)),
        capacity_(mixing_batch<Real>(setup) / lanes<V>),
        stride_(scratch_pitch<Real>(capacity_ * lanes<V>)),
        states_(scratch + step.species),
        moments_(reinterpret_cast<Real*>(states_of(capacity_))),
        pressures_(moments_of(step.species)) {}

  [[nodiscard]] MOA_INLINE State* states_of(int vector) const {
    return states_ + std::ptrdiff_t{vector} * mixing_states * step_.species;
  }
  [[nodiscard]] MOA_INLINE Real* moments_of(int s) const {
    return moments_ + stride_ * s * 4 * size;
  }
  [[nodiscard]] MOA_INLINE Real* pressure_of(int s) const {
    return pressures_ + stride_ * s * 6 * size;
  }

  void add(std::ptrdiff_t offset, int count, const Real* terms) {
    const Stepper stepper(setup_, step_, states_of(vectors_++));
    stepper.load(offset, count);
    *stepper.template notes<Entry>() = {{}, offset, count, nullptr, terms};
  }

  /// Calls `visit(stepper, entry, place in the rows)` for the vectors that have not finished.
  /// Returns the number of their cells.
  template <class Visit>
  MOA_INLINE int for_each_busy(Visit&& visit) const {
    int place = 0;
    for (int vector = 0; vector < vectors_; ++vector) {
      Stepper stepper(setup_, step_, states_of(vector));
      Entry& entry = *stepper.template notes<Entry>();
      stepper.use_terms_at(entry.terms);
      if (const int count = entry.count; count > 0) {
        visit(stepper, entry, place);
        place += count;
      }
    }
    return place;
  }

  MOA_KERNEL void find_slopes(int stage) {
    const std::ptrdiff_t stride = stride_;
    const int cells =
        for_each_busy([&](const Stepper& /*stepper*/, const Entry& entry, int place) MOA_LAMBDA {
          for (int s = 0; s < step_.species; ++s) {
            const State& state = entry.now[s];
            Real* first = moments_of(s) + place;
            for_each_variable<Flavors>([&](int m, int c, std::ptrdiff_t variable) MOA_LAMBDA {
              simd::store(first + variable * stride, state[m][c]);
            });
          }
        });
    for (int s = 0; s < step_.species; ++s) {
      const Real* other = setup_.sees_both_kinds ? moments_of(s ^ 1) : nullptr;
      call_closure<V, Flavors>(setup_, s, {cells, stride, moments_of(s), other, pressure_of(s)});
    }
    for_each_busy([&](const Stepper& stepper, const Entry& entry, int place) MOA_LAMBDA {
      if (entry.terms != nullptr) {
        rates_.use_terms_at(entry.terms);
      }
      rates_.flows_by_rows(entry.now, entry.progress.span, pressures_ + place, stride, entry.count,
                           stepper.slope(stage));
    });
  }

  MOA_KERNEL void mix() {
    for (int busy = vectors_; busy > 0;) {
      unroll<6>([&](auto stage) MOA_LAMBDA {
        for_each_busy([&](const Stepper& stepper, Entry& entry, int /*place*/)
                          MOA_LAMBDA { entry.now = stepper.template stage_state<stage>(); });
        find_slopes(stage);
      });
      for_each_busy([&](const Stepper& stepper, Entry& entry, int /*place*/) MOA_LAMBDA {
        if (State* result = stepper.judge(stepper.finish(), entry.progress)) {
          stepper.store(result, entry.offset);
          entry.count = 0;
          --busy;
        }
      });
    }
    vectors_ = 0;
  }

  const KernelSetup& setup_;
  const MixingStep<Real>& step_;
  Rates rates_;
  int capacity_;  // in vectors
  int vectors_ = 0;
  std::ptrdiff_t stride_;  // of the rows
  State* states_;
  Real* moments_;
  Real* pressures_;
};

}  // namespace moa::moment
