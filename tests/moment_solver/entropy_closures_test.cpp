// `linearized` and `quantum_maximum_entropy`, against the distributions that they stand for.
#include "core/physics/angular_shape.hpp"
#include "moment_solver/closures/flavor_exponential.hpp"
#include "support/plain_matrix.hpp"
#include "support/support.hpp"
#include "theory/linear_theory.hpp"

namespace moa::test {
namespace {

/// The larger of the relative errors of the diagonal and of the coherences.
double error_of_closure(const std::string& name, int flavors, const QuadratureMoments& exact) {
  const moment::CellPressure closed = local_pressure(name, flavors, exact.moments);
  MomentFields given(flavors, MomentCount::pressure, 1);
  MomentFields wanted = given;
  for (int i = 0; i < 6; ++i) {
    for (int c = 0; c < flavors * flavors; ++c) {
      given.field(neutrino, first_pressure_moment + i, c)[0] = closed[i][c];
      wanted.field(neutrino, first_pressure_moment + i, c)[0] = exact.pressure[i][c];
    }
  }
  return relative_difference(given, wanted);
}

/// exp(Z·v) times the electron flavor, and a small part (a + b·v) that leaves the trace alone.
QuadratureMoments perturbed_pure_lobe(int flavors, const Vector3& z, double size) {
  return by_quadrature(flavors, 1800, [&](const Vector3& v) {
    PackedMatrix rho{1};
    rho[real_index(flavors, 0)] = size * (0.3 + v[0] - 0.5 * v[2]);
    rho[imag_index(flavors, 0)] = size * (v[1] - 0.7);
    return std::exp(dot(z, v)) * rho;
  });
}

TEST(Linearized, IsExactForALobeTimesALinearFunction) {
  for (const double sharpness : {0.0, 0.5, 3.0, 12.0}) {
    const QuadratureMoments exact = perturbed_pure_lobe(2, sharpness * Vector3{0.6, 0, -0.8}, 0.1);
    EXPECT_LT(error_of_closure("linearized", 2, exact), 5e-5) << sharpness;
  }
}

TEST(Linearized, MeetsItsPeaksAlongZ) {
  for (const auto& [name, growth, k] :
       {std::tuple{"fiducial", 6.46e10, 2.72}, {"90degree", 4.52e10, 1.93}}) {
    const theory::Mode peak =
        theory::LinearTheory(shipped_case(name, {"moment.closure=linearized"}))
            .moment_peak(theory::Wavevectors::along({0, 0, 1}));
    EXPECT_NEAR(peak.growth_rate_per_s, growth, 0.002 * growth) << name;
    EXPECT_NEAR(peak.k_per_cm[2], k, 0.005 * k) << name;
  }
}

template <int Flavors>
bool exponential_and_its_response_are_right(const std::function<double()>& random) {
  const auto plain = [](const PackedMatrix& lambda) {
    return exponential(PlainMatrix::unpack(Flavors, lambda.data())).pack(Flavors);
  };
  constexpr int size = Flavors * Flavors;
  PackedMatrix lambda{};
  std::generate_n(lambda.begin(), size, [&] { return 2 * random(); });
  moment::FlavorExponential<double, Flavors> rho(to_hermitian<double, Flavors>(lambda));
  rho.find_occupations();
  bool holds =
      relative_difference(rho.value().packed, std::span(plain(lambda).data(), size)) < 1e-10;
  for (int d = 0; d < size; ++d) {
    constexpr double step = 1e-4;
    PackedMatrix above = lambda;
    PackedMatrix below = lambda;
    above[d] += step;
    below[d] -= step;
    above = plain(above);
    below = plain(below);
    for (int c = 0; c < size; ++c) {
      const double slope =
          moment::trace_weight<Flavors>(d) * rho.response()[moment::triangle_index(c, d)];
      holds =
          holds && std::abs((above[c] - below[c]) / (2 * step) - slope) < 1e-6 * trace(rho.value());
    }
  }
  return holds;
}

TEST(FlavorExponential, AgreesWithThePlainOneAndItsDifferences) {
  for_random_inputs(exponential_and_its_response_are_right<2>);
  for_random_inputs(exponential_and_its_response_are_right<3>);
}

TEST(QuantumMaximumEntropy, IsTheClassicalClosureOfEachFlavorOnTheDiagonal) {
  const std::array<Vector3, 3> axes{{{0, 0, 1}, {0.6, -0.8, 0}, {-1, 0, 0}}};
  const std::array densities{1.0, 0.4, 0.05};
  for (const int flavors : {2, 3}) {
    for (const double longest : {0.05, 0.4, 0.7, 0.9, 0.97}) {
      QuadratureMoments exact;
      for (int a = 0; a < flavors; ++a) {
        const double f = longest / (1 + a);
        const double chi = 1 - 2 * f / inverse_langevin(f);
        exact.moments[0][a] = densities[a];
        for (int j = 0; j < 3; ++j) {
          exact.moments[j + 1][a] = densities[a] * f * axes[a][j];
          for (int k = j; k < 3; ++k) {
            exact.pressure[tensor_index(j, k)][a] =
                densities[a] *
                ((3 * chi - 1) / 2 * axes[a][j] * axes[a][k] + (j == k ? (1 - chi) / 2 : 0));
          }
        }
      }
      EXPECT_LT(error_of_closure("quantum_maximum_entropy", flavors, exact), 1e-4)
          << flavors << " flavors, f = " << longest;
    }
  }
}

TEST(QuantumMaximumEntropy, AgreesWithDirectQuadratureOnRandomStates) {
  int trial = 0;
  for_random_inputs([&](const auto& random) {
    if (++trial % 8 != 0) {
      return true;  // the plain exponentials are slow
    }
    const int flavors = 2 + trial / 8 % 2;
    const double coherence = trial % 3 == 0 ? 1e-7 : 0.6;
    std::array<PackedMatrix, 4> lambda{};
    for (int i = 0; i < 4 * flavors * flavors; ++i) {
      lambda[i % 4][i / 4] = (i / 4 < flavors ? 1 : coherence) * random();
    }
    const QuadratureMoments exact = by_quadrature(flavors, 128, [&](const Vector3& v) {
      PackedMatrix exponent{};
      for (int c = 0; c < 9; ++c) {
        exponent[c] = lambda[0][c] + dot(v, {lambda[1][c], lambda[2][c], lambda[3][c]});
      }
      return exponential(PlainMatrix::unpack(flavors, exponent.data())).pack(flavors);
    });
    return error_of_closure("quantum_maximum_entropy", flavors, exact) < 2e-4;
  });
}

TEST(QuantumMaximumEntropy, TendsToLinearizedForAPureFlavor) {
  for (const int flavors : {2, 3}) {
    for (const double sharpness : {0.0, 1.0, 5.0}) {
      const QuadratureMoments exact = perturbed_pure_lobe(flavors, {0, 0, sharpness}, 1e-6);
      EXPECT_LT(error_of_closure("quantum_maximum_entropy", flavors, exact), 2e-3)
          << flavors << " flavors, Z = " << sharpness;
    }
  }
}

TEST(QuantumMaximumEntropy, StaysFiniteOnMomentsThatNoDistributionHas) {
  const std::string name = "quantum_maximum_entropy";
  EXPECT_EQ(local_pressure(name, 2, {}), moment::CellPressure{});
  for_random_inputs([&](const auto& random) {
    moment::CellMoments moments{};
    for (int i = 0; i < 16; ++i) {
      moments[i / 4][i % 4] = (i == 0 ? 2 : 0) + random();
    }
    return std::ranges::all_of(local_pressure(name, 2, moments), [](const PackedMatrix& p) {
      return std::ranges::all_of(p, [](double value) { return std::abs(value) < 10; });
    });
  });
}

}  // namespace
}  // namespace moa::test
