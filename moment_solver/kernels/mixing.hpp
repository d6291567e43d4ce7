// Local mixing with a closure that the kernels know, one vector of cells at a time.
#pragma once

#include "moment_solver/kernels/cash_karp.hpp"
#include "moment_solver/kernels/mixing_rates.hpp"

namespace moa::moment {

template <class V, int Flavors>
class Mixing {
 public:
  using Real = typename V::value_type;

  MOA_KERNEL static void run(const KernelSetup& setup, const MixingStep<Real>& step,
                             const Tile& tile, Real* scratch) {
    [[maybe_unused]] const FlushDenormals<V> flush;
    Mixing mixing(setup, step, reinterpret_cast<State*>(scratch));
    for_each_vector<V>(setup, tile,
                       [&](std::ptrdiff_t offset, int count, const Index3& cell) MOA_LAMBDA {
                         if (step.cell_terms.values != nullptr) [[unlikely]] {
                           mixing.stepper_.use_terms_at(step.cell_terms.at(cell));
                           mixing.rates_.use_terms_at(step.cell_terms.at(cell));
                         }
                         mixing.mix_cells(offset, count);
                       });
  }

 private:
  using Rates = MixingRates<V, Flavors>;
  using Stepper = CashKarp<V, Flavors>;
  using State = Moments<V, Flavors>;

  Mixing(const KernelSetup& setup, const MixingStep<Real>& step, State* scratch)
      : stepper_(setup, step, scratch),
        rates_(setup, step, stepper_.template notes<typename Rates::Constants>()) {}

  MOA_KERNEL V try_step(const V& span) const {
    unroll<6>([&](auto stage) MOA_LAMBDA {
      const State* now = stepper_.template stage_state<stage>();
      // Commutators keep the traces, but collisions drive each flavor of F by its own factor.
      if (stepper_.is_driven()) [[unlikely]] {
        rates_.take_traces(now);
      }
      rates_(now, span, stepper_.slope(stage));
    });
    return stepper_.finish();
  }

  void mix_cells(std::ptrdiff_t offset, int count) const {
    stepper_.load(offset, count);
    if (!stepper_.is_driven()) {
      rates_.take_traces(stepper_.template stage_state<0>());
    }
    typename Stepper::Progress progress;
    State* result = nullptr;
    while (result == nullptr) {
      result = stepper_.judge(try_step(progress.span), progress);
    }
    stepper_.store(result, offset);
  }

  Stepper stepper_;
  Rates rates_;
};

}  // namespace moa::moment
