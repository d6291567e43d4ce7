// Integrals over directions of ρ(v) = exp(Λ₀ + v·Λ), for the quantum maximum-entropy closure.
#pragma once

#include "core/mesh/moment_fields.hpp"
#include "moment_solver/closures/flavor_exponential.hpp"

namespace moa::moment {

/// A direction and its opposite. The weights are the first one's share of the sphere times v^μ v^ν
/// with v^μ = (1, v), in the order of the moments N, F and P.
struct EntropyNode {
  std::array<double, 3> velocity;
  std::array<double, 10> weights;
};

/// The number of nodes is a multiple of this.
inline constexpr int entropy_node_block = 8;

/// It integrates a lobe ∝ exp(Z cos θ) to 3e-5 up to Z = `sharpest`.
struct EntropyQuadrature {
  const EntropyNode* nodes;
  int count;
  double sharpest;
};

inline constexpr int entropy_quadrature_count = 4;

/// From the coarsest to the finest.
const EntropyQuadrature& entropy_quadrature(int level);

/// The place of v^μ v^ν among the ten moments.
MOA_INLINE constexpr int moment_index(int mu, int nu) {
  return mu == 0 || nu == 0 ? mu + nu : first_pressure_moment + tensor_index(mu - 1, nu - 1);
}

template <class T, int Flavors>
struct EntropyIntegrals {
  using Matrix = Hermitian<T, Flavors>;

  /// N, F and P.
  std::array<Matrix, 10> moments;

  /// The same moments of the response.
  std::array<Response<T, Flavors>, 10> responses;

  void find_moments(const Moments<T, Flavors>& lambda, const EntropyQuadrature& quadrature) {
    integrate<Matrix::size>(lambda, quadrature, moments,
                            [](const Exponential& rho) MOA_LAMBDA { return rho.value(); });
  }

  /// Also finds N and F: adding ε to the diagonal of Λ adds ε ρ to ρ.
  void find_responses(const Moments<T, Flavors>& lambda, const EntropyQuadrature& quadrature) {
    integrate<std::tuple_size_v<Response<T, Flavors>>>(lambda, quadrature, responses,
                                                       [](const Exponential& rho)
                                                           MOA_LAMBDA { return rho.response(); });
    for (int m = 0; m < first_pressure_moment; ++m) {
      moments[m] = Matrix::zero();
      for (int c = 0; c < Matrix::size; ++c) {
        for (int a = 0; a < Flavors; ++a) {
          moments[m][c] = moments[m][c] + responses[m][triangle_index(c, a)];
        }
      }
    }
  }

 private:
  using Exponential = FlavorExponential<T, Flavors>;

  /// The ten moments of each of the `Count` numbers of `function(ρ)`. Of two opposite
  /// directions, N and P need only the sum, and F the difference.
  template <int Count, class Values, class Function>
  MOA_INLINE static void integrate(const Moments<T, Flavors>& lambda,
                                   const EntropyQuadrature& quadrature,
                                   std::array<Values, 10>& result, const Function& function) {
    for (int first = 0; first < quadrature.count; first += entropy_node_block) {
      const EntropyNode* nodes = quadrature.nodes + first;
      std::array<Exponential, 2 * entropy_node_block> rho;
#pragma GCC unroll 1
      for (int side = 0; side < 2 * entropy_node_block; ++side) {
        const auto& [x, y, z] = nodes[side / 2].velocity;
        const Matrix tilt = T(x) * lambda[1] + T(y) * lambda[2] + T(z) * lambda[3];
        rho[side] = Exponential(lambda[0] + T(side % 2 == 0 ? 1.0 : -1.0) * tilt);
      }
#pragma GCC unroll 4
      for (Exponential& one : rho) {
        one.find_occupations();
      }
      std::array<Values, 2 * entropy_node_block> values;
#pragma GCC unroll 1
      for (int side = 0; side < 2 * entropy_node_block; ++side) {
        values[side] = function(rho[side]);
      }
#pragma GCC unroll 1
      for (int i = 0; i < Count; ++i) {
        std::array<T, 10> sums;
        unroll<10>([&](int m) MOA_LAMBDA { sums[m] = first == 0 ? T(0.0) : result[m][i]; });
#pragma GCC unroll 1
        for (int n = 0; n < entropy_node_block; ++n) {
          const T even = values[2 * n][i] + values[2 * n + 1][i];
          const T odd = values[2 * n][i] - values[2 * n + 1][i];
          unroll<10>([&](int m) MOA_LAMBDA {
            const bool is_flux = m > 0 && m < first_pressure_moment;
            sums[m] = sums[m] + T(nodes[n].weights[m]) * (is_flux ? odd : even);
          });
        }
        unroll<10>([&](int m) MOA_LAMBDA { result[m][i] = sums[m]; });
      }
    }
  }
};

}  // namespace moa::moment
