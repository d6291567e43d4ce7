// The closure whose distribution has the largest von Neumann entropy, solved in every cell. Each
// lane of a vector takes its own steps, so a cell's result does not depend on its neighbours.
#pragma once

#include "moment_solver/closures/cholesky_system.hpp"
#include "moment_solver/closures/entropy_integrals.hpp"
#include "moment_solver/closures/linearized_closure.hpp"

namespace moa::moment {

using std::exp;
using std::log;

/// Fits ρ(v) = exp(Λ₀ + v·Λ) to moments u with Tr N = 1, by Newton's method on the convex function
///
///   ∫ Tr ρ − Tr Λ_μ u^μ + (κ/4) max(0, R² − R₀²)²
///
/// R² is the mean over directions of the squared traceless part of ln ρ. The last term is zero for
/// mixed states. It keeps Λ finite for a pure state, and for moments that no distribution has.
template <class T, int Flavors>
class EntropyFit {
 public:
  using State = Moments<T, Flavors>;
  using Mask = decltype(T() < T());

  /// A sharper lobe needs too many directions.
  static constexpr double longest_flux = 0.98;

  /// Starts from a classical lobe for each eigenvector of N, which solves diagonal moments.
  EntropyFit(const State& target, const ClassicalLobe<T>& traced)
      : target_(target), traced_(traced) {
    const Eigensystem<T, Flavors> system(target[0]);
    lambda_.fill(Matrix::zero());
    for (int i = 0; i < Flavors; ++i) {
      const Matrix projector = system.projector(i);
      const T lacking = max(T(smallest_share) - system.values[i], T(0.0));
      const T share = system.values[i] + lacking;
      std::array<T, 4> own{share};
      for (int j = 1; j < 4; ++j) {
        own[j] = trace_of_product(projector, target[j]) + lacking * traced.f[j - 1];
      }
      own[0] = max(share, sqrt(squared_length(own[1], own[2], own[3])) * T(1 / longest_flux));
      const ClassicalLobe<T> lobe(own);
      const T ratio = lobe.sharpness_over_flux();
      const T z = max(ratio * sqrt(lobe.squared), T(1e-6));
      lambda_[0] = lambda_[0] + (log(share * (z + z) / (T(1.0) - exp(-(z + z)))) - z) * projector;
      for (int j = 1; j < 4; ++j) {
        lambda_[j] = lambda_[j] + (ratio * lobe.f[j - 1]) * projector;
      }
      // The error of a quadrature grows like a high power of Z, and weighs with the flavor's share.
      sharpness_ = max(sharpness_, z * sqrt(sqrt(sqrt(min(share, T(1.0))))));
    }
    bound_ = max(T(20.0), T(1.1) * product(lambda_, spread_gradient(lambda_)));
  }

  /// The Z that the quadrature must resolve.
  [[nodiscard]] const T& sharpness() const { return sharpness_; }

  /// N, F and P of the fit, in the lanes of `active`.
  const std::array<Hermitian<T, Flavors>, 10>& solve(const EntropyQuadrature& quadrature,
                                                     Mask active) {
    State trial = lambda_;
    State accepted = lambda_;
    T lowest(1e300);
    for (int iteration = 0; iteration <= most_iterations; ++iteration) {
      const bool last = iteration == most_iterations || !any(active);
      for (int v = 0; v < unknowns && last; ++v) {
        at(trial, v) = select(active, at(accepted, v), at(trial, v));
      }
      if (last) {
        integrals_.find_moments(trial, quadrature);
        break;
      }
      integrals_.find_responses(trial, quadrature);
      State step;
      T decrement;
      const T value = newton_step(trial, step, decrement);
      const Mask better = active && value < lowest + T(1e-12);
      lowest = select(better, value, lowest);
      for (int v = 0; v < unknowns; ++v) {
        const T shorter = at(accepted, v) + T(0.3) * (at(trial, v) - at(accepted, v));
        at(accepted, v) = select(better, at(trial, v), at(accepted, v));
        at(trial, v) =
            select(better, at(trial, v) + at(step, v), select(active, shorter, at(trial, v)));
      }
      active = active && !(better && decrement < T(converged));
    }
    return integrals_.moments;
  }

 private:
  using Matrix = Hermitian<T, Flavors>;
  static constexpr int size = Flavors * Flavors;
  static constexpr int unknowns = 4 * size;

  static constexpr double smallest_share = 1e-3;  // of a flavor, in the first guess
  static constexpr double stiffness = 1e-3;       // κ
  static constexpr double converged = 1e-6;       // the squared size of the last step
  static constexpr int most_iterations = 40;

  MOA_INLINE static T& at(State& state, int v) { return state[v / size][v % size]; }

  MOA_INLINE static T product(const State& a, const State& b) {
    T sum(0.0);
    for (int m = 0; m < 4; ++m) {
      sum = sum + trace_of_product(a[m], b[m]);
    }
    return sum;
  }

  /// Half the derivative of R².
  [[nodiscard]] State spread_gradient(const State& lambda) const {
    State gradient;
    for (int mu = 0; mu < 4; ++mu) {
      gradient[mu] = traceless(traced_.mean(mu, 0) * lambda[0] + traced_.mean(mu, 1) * lambda[1] +
                               traced_.mean(mu, 2) * lambda[2] + traced_.mean(mu, 3) * lambda[3]);
    }
    return gradient;
  }

  /// Returns the function's value at `lambda`, whose integrals have been taken.
  T newton_step(const State& lambda, State& step, T& decrement) {
    State pull = spread_gradient(lambda);
    const T excess = max(product(lambda, pull) - bound_, T(0.0));
    const T force = T(stiffness) * excess;
    const T force_slope = select(excess > T(0.0), T(2 * stiffness), T(0.0));
    for (int m = 0; m < 4; ++m) {
      step[m] = target_[m] - integrals_.moments[m] - force * pull[m];
    }
    fill_hessian(pull, force, force_slope);
    decrement = solve_in_place(step);
    // Far from the minimum an exponential is no parabola, and the step must be short.
    T longest(2.0);
    for (int v = 0; v < unknowns; ++v) {
      at(step, v) = at(step, v) * T(1 / trace_weight<Flavors>(v % size));
      longest = max(longest, abs(at(step, v)));
    }
    for (Matrix& matrix : step) {
      matrix = (T(2.0) / longest) * matrix;
    }
    return trace(integrals_.moments[0]) - product(lambda, target_) + T(0.25) * force * excess;
  }

  /// The blocks on and below the diagonal, of which each belongs to two moments.
  void fill_hessian(const State& pull, const T& force, const T& force_slope) {
    for (int mu = 0; mu < 4; ++mu) {
      for (int nu = 0; nu <= mu; ++nu) {
        const Response<T, Flavors>& response = integrals_.responses[moment_index(mu, nu)];
        const T spread = force * traced_.mean(mu, nu);
        const Matrix pulled = force_slope * pull[mu];
        for (int c = 0; c < size; ++c) {
          unroll<size>([&](int d) MOA_LAMBDA {
            const double projection = (c == d ? 1 / trace_weight<Flavors>(c) : 0) -
                                      (c < Flavors && d < Flavors ? 1.0 / Flavors : 0);
            system_.at(mu * size + c, nu * size + d) =
                response[triangle_index(c, d)] + T(projection) * spread + pulled[c] * pull[nu][d];
          });
        }
      }
    }
  }

  /// Returns bᵀ H⁻¹ b.
  T solve_in_place(State& b) {
    for (int v = 0; v < unknowns; ++v) {
      system_.right_side(v) = at(b, v);
    }
    const T square = system_.solve();
    for (int v = 0; v < unknowns; ++v) {
      at(b, v) = system_.right_side(v);
    }
    return square;
  }

  State target_;
  ClassicalLobe<T> traced_;
  State lambda_;  // the first guess
  T sharpness_ = T(0.0);
  T bound_;  // R₀²
  EntropyIntegrals<T, Flavors> integrals_;
  CholeskySystem<T, unknowns> system_;
};

/// P = ∫ v v exp(Λ₀ + v·Λ), with the matrices Λ fitted to N and F.
///
/// What the fit leaves of N and F is closed by `linearized`, which is this closure's own limit for
/// a pure state and for a beam. So Tr P = N holds exactly, however the fit ends.
struct QuantumMaximumEntropy {
  static constexpr std::string_view name = "quantum_maximum_entropy";
  static constexpr double cost = 100;
  static constexpr bool needs_doubles = true;

  template <class T, int Flavors>
  static Pressure<T, Flavors> pressure(const Moments<T, Flavors>& m) {
    using Fit = EntropyFit<T, Flavors>;
    const ClassicalLobe<T> traced(traces(m));
    Pressure<T, Flavors> p = traced.jacobian()(m);

    // Beyond the longest flux factor, the fit is that of a shorter flux, and fades out.
    const T density = trace(m[0]);
    const T flux = sqrt(traced.squared);
    const T fade = min((T(1.0) - flux) * T(1 / (1 - Fit::longest_flux)), T(1.0));
    typename Fit::Mask waiting = density > T(1e-150) && fade > T(1e-10);
    Moments<T, Flavors> target;
    for (int mu = 0; mu < 4; ++mu) {
      const T shorten = mu == 0 ? T(1.0) : T(Fit::longest_flux) / max(flux, T(Fit::longest_flux));
      target[mu] = select(waiting, shorten / max(density, T(1e-150)), T(0.0)) * m[mu];
    }
    const ClassicalLobe<T> fitted(traces(target));
    Fit fit(target, fitted);
    for (int level = 0; level < entropy_quadrature_count && any(waiting); ++level) {
      const EntropyQuadrature& quadrature = entropy_quadrature(level);
      const typename Fit::Mask now = waiting && fit.sharpness() <= T(quadrature.sharpest);
      if (!any(now)) {
        continue;
      }
      waiting = waiting && !now;
      const auto& moments = fit.solve(quadrature, now);
      const Pressure<T, Flavors> linear =
          fitted.jacobian()(Moments<T, Flavors>{moments[0], moments[1], moments[2], moments[3]});
      for (int i = 0; i < 6; ++i) {
        for (int c = 0; c < Flavors * Flavors; ++c) {
          const T nonlinear = moments[first_pressure_moment + i][c] - linear[i][c];
          p[i][c] = p[i][c] + select(now, fade * density * nonlinear, T(0.0));
        }
      }
    }
    return p;
  }
};

}  // namespace moa::moment
