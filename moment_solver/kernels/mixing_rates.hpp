// The right-hand side of local mixing, for a vector of cells:
//
//   ∂t N   = −i[H₀, N]   + i[H_F^j, F^j]           H₀ = ±H_V + H_M + H_E
//   ∂t F^j = −i[H₀, F^j] + i[H_F^k, P^jk]
//
// A carrier wave K puts H_F − cK I_e in place of H_F.
#pragma once

#include "moment_solver/closures/joint_map.hpp"
#include "moment_solver/kernels/flavor_flow.hpp"
#include "moment_solver/kernels/per_component_flows.hpp"
#include "moment_solver/kernels/vector_closure.hpp"

namespace moa::moment {

template <class V, int Flavors>
class MixingRates {
 public:
  using Real = typename V::value_type;
  using State = Moments<V, Flavors>;
  using Algebra = FlavorFlow<V, Flavors>;
  using Traceless = typename Algebra::Traceless;
  using Flows = std::array<typename Algebra::Flow, 4>;  // of N and F

  /// What stays the same for one species through the stages of a step.
  struct Constants {
    Traceless linear_hamiltonian;
    std::array<V, 6> coefficients;  // of a built-in closure
  };

  MOA_INLINE MixingRates(const KernelSetup& setup, const MixingStep<Real>& step,
                         Constants* constants)
      : setup_(setup), step_(step), constants_(constants) {
    visit_builtin_closure(setup, [&]<class Builtin>(Builtin /*closure*/) MOA_LAMBDA {
      find_coefficients_ = coefficients_by<Builtin>;
      if constexpr (std::derived_from<Builtin, TensorTimesDensity>) {
        find_flows_ = flows_by_tensor;
      } else if constexpr (std::same_as<Builtin, PerComponent> && Flavors == 2) {
        find_flows_ = flows_along_each_flux;
      } else {
        find_flows_ = flows_by_component<Builtin>;
      }
    });
    for (int s = 0; s < step.species; ++s) {
      // Differences are taken in double, since the diagonal may share a large part.
      const auto h = FlavorFlow<double, Flavors>::traceless(
          to_hermitian<double, Flavors>(step.linear_hamiltonian[s]));
      constants[s].linear_hamiltonian =
          Algebra::generate([&](int i) MOA_LAMBDA { return broadcast<V>(h[i]); });
    }
    coupling_ = broadcast<V>(step.coupling);
    unroll<3>([&](int j) MOA_LAMBDA { carrier_[j] = broadcast<V>(step.carrier[j]); });
  }

  /// Where the cells' own terms begin, if any vary.
  MOA_INLINE void use_terms_at(const Real* terms) {
    matter_ = broadcast<V>(step_.span_s) * simd::load(terms);
  }

  /// Call this whenever the flavor traces have changed.
  MOA_INLINE void take_traces(const State* state) const {
    if (find_coefficients_ != nullptr) {
      find_coefficients_(step_.species, state, constants_);
    }
  }

  /// The change over a share `span` of the whole step, without the drive factors of collisions.
  MOA_INLINE void operator()(const State* state, const V& span, Flows* result) const {
    find_flows_(*this, state, span, result);
  }

  /// The same for a closure that has been called. Its P of the first `count` lanes lies in `rows`,
  /// as [species][tensor index][component].
  MOA_INLINE void flows_by_rows(const State* state, const V& span, const Real* rows,
                                std::ptrdiff_t stride, int count, Flows* result) const {
    Fields fields;
    find_fields(state, span, fields);
    const auto inside = first_lanes<V>(count);
    for (int s = 0; s < step_.species; ++s) {
      std::array<Traceless, 6> parts;
      unroll<6>([&](int index) MOA_LAMBDA {
        Hermitian<V, Flavors> pressure;
        unroll<Flavors * Flavors>([&](int c) MOA_LAMBDA {
          pressure[c] = kept_if(inside, simd::load(rows));
          rows += stride;
        });
        parts[index] = Algebra::traceless(pressure);
      });
      flows_by_pressure(s, state[s], parts, fields, span, result[s]);
    }
  }

 private:
  using Fields = std::array<Traceless, 4>;  // H_E and H_F

  /// Two kinds at a time: each is one long chain, and the other fills its waits.
  template <class Builtin>
  MOA_KERNEL static void coefficients_by(int species, const State* __restrict state,
                                         Constants* __restrict constants) {
    for (int s = 0; s < species; s += kind_count) {
      unroll<kind_count>([&](int kind) MOA_LAMBDA {
        const auto found = Builtin::coefficients(traces(state[s + kind]));
        unroll<std::tuple_size_v<decltype(found)>>(
            [&](int i) MOA_LAMBDA { constants[s + kind].coefficients[i] = found[i]; });
      });
    }
  }

  MOA_INLINE void find_fields(const State* state, const V& span, Fields& fields) const {
    const V coupling = coupling_ * span;
    const int species = step_.species;
    unroll<4>([&](int m) MOA_LAMBDA {
      Hermitian<V, Flavors> net = state[0][m] - state[1][m];
      for (int s = kind_count; s < species; s += kind_count) {
        net = net + (state[s][m] - state[s + 1][m]);
      }
      const Traceless traceless = Algebra::traceless(net);
      fields[m] = Algebra::generate([&](int i) MOA_LAMBDA {
        if (i % 3 != 0 || pair_row(i / 3) != 0) {
          return coupling * traceless[i];
        }
        // The carrier and the cell's own matter are multiples of I_e.
        return m > 0 ? coupling * traceless[i] - span * carrier_[m - 1]
                     : coupling * traceless[i] + span * matter_;
      });
    });
  }

  /// H₀
  [[nodiscard]] MOA_INLINE Traceless uniform_hamiltonian(int s, const Fields& fields,
                                                         const V& span) const {
    return Algebra::generate([&](int i) MOA_LAMBDA {
      return fields[0][i] + span * constants_[s].linear_hamiltonian[i];
    });
  }

  /// `add_pressure(j, flow)` adds i[H_F^k, P^jk].
  template <class AddPressure>
  MOA_INLINE void species_flows(int s, const State& moments, const Fields& fields, const V& span,
                                Flows& __restrict result, const AddPressure& add_pressure) const {
    const Traceless h = uniform_hamiltonian(s, fields, span);
    auto density_flow = Algebra::of(h, Algebra::traceless(moments[0]));
    const auto along = [&](int j) MOA_LAMBDA {
      const Traceless flux = Algebra::traceless(moments[j + 1]);
      Algebra::add(density_flow, flux, fields[j + 1]);
      auto flux_flow = Algebra::of(h, flux);
      add_pressure(j, flux_flow);
      unroll<Algebra::size>([&](int i) MOA_LAMBDA { result[j + 1][i] = flux_flow[i]; });
    };
    // Three flavors overflow the registers in any case, and a loop compiles faster.
    if constexpr (Flavors == 2) {
      unroll<3>(along);
    } else {
#pragma GCC unroll 1
      for (int j = 0; j < 3; ++j) {
        along(j);
      }
    }
    unroll<Algebra::size>([&](int i) MOA_LAMBDA { result[0][i] = density_flow[i]; });
  }

  MOA_KERNEL void flows_by_pressure(int s, const State& moments, const std::array<Traceless, 6>& p,
                                    const Fields& fields, const V& span, Flows& result) const {
    species_flows(s, moments, fields, span, result, [&](int j, auto& flow) MOA_LAMBDA {
      unroll<3>([&](int k)
                    MOA_LAMBDA { Algebra::add(flow, p[tensor_index(j, k)], fields[k + 1]); });
    });
  }

  /// With P = 𝒫 N the three commutators of each F^j are one: i[𝒫^jk H_F^k, N].
  MOA_KERNEL static void flows_by_tensor(const MixingRates& rates, const State* state,
                                         const V& span, Flows* result) {
    Fields fields;
    rates.find_fields(state, span, fields);
    for (int s = 0; s < rates.step_.species; ++s) {
      const std::array<V, 6>& tensor = rates.constants_[s].coefficients;
      const Traceless density = Algebra::traceless(state[s][0]);
      rates.species_flows(s, state[s], fields, span, result[s], [&](int j, auto& flow) MOA_LAMBDA {
        Algebra::add(flow, density, Algebra::generate([&](int i) MOA_LAMBDA {
                       return tensor[tensor_index(j, 0)] * fields[1][i] +
                              tensor[tensor_index(j, 1)] * fields[2][i] +
                              tensor[tensor_index(j, 2)] * fields[3][i];
                     }));
      });
    }
  }

  template <class Builtin>
  MOA_KERNEL static void flows_by_component(const MixingRates& rates, const State* state,
                                            const V& span, Flows* result) {
    Fields fields;
    rates.find_fields(state, span, fields);
    for (int s = 0; s < rates.step_.species; ++s) {
      const Pressure<V, Flavors> pressure =
          pressure_by_component<Builtin>(rates.constants_[s].coefficients, state[s]);
      std::array<Traceless, 6> parts;
      unroll<6>([&](int index) MOA_LAMBDA { parts[index] = Algebra::traceless(pressure[index]); });
      rates.flows_by_pressure(s, state[s], parts, fields, span, result[s]);
    }
  }

  MOA_KERNEL static void flows_along_each_flux(const MixingRates& rates, const State* state,
                                               const V& span, Flows* result) {
    Fields fields;
    rates.find_fields(state, span, fields);
    for (int s = 0; s < rates.step_.species; ++s) {
      per_component_flows(state[s], rates.constants_[s].coefficients[0],
                          rates.uniform_hamiltonian(s, fields, span), fields, result[s]);
    }
  }

  /// The commutators see only traceless parts, which the joint map gives directly.
  MOA_KERNEL static void flows_by_joint_map(const MixingRates& rates, const State* state,
                                            const V& span, Flows* result) {
    Fields fields;
    rates.find_fields(state, span, fields);
    for (int first = 0; first < rates.step_.species; first += kind_count) {
      const auto& weights = rates.setup_.joint_maps[first / kind_count].template weights<Real>();
      std::array<std::array<V, joint_moment_count>, Algebra::size> moments;
      unroll<joint_moment_count>([&](int i) MOA_LAMBDA {
        const Traceless part = Algebra::traceless(state[first + i / 4][i % 4]);
        unroll<Algebra::size>([&](int n) MOA_LAMBDA { moments[n][i] = part[n]; });
      });
#pragma GCC unroll 1
      for (int kind = 0; kind < kind_count; ++kind) {
        std::array<Traceless, 6> pressure;
#pragma GCC unroll 1
        for (int index = 0; index < 6; ++index) {
          pressure[index] = Algebra::generate(
              [&](int n) MOA_LAMBDA { return weighted_sum(weights[kind][index], moments[n]); });
        }
        rates.flows_by_pressure(first + kind, state[first + kind], pressure, fields, span,
                                result[first + kind]);
      }
    }
  }

  V coupling_;
  std::array<V, 3> carrier_;
  V matter_ = V(0.0);
  const KernelSetup& setup_;
  const MixingStep<Real>& step_;
  Constants* constants_;
  void (*find_coefficients_)(int, const State*, Constants*) = nullptr;
  void (*find_flows_)(const MixingRates&, const State*, const V&, Flows*) = flows_by_joint_map;
};

}  // namespace moa::moment
