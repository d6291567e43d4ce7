#include <fmt/format.h>
#include <fmt/ranges.h>

#include <Eigen/Eigenvalues>

#include "core/physics/angular_shape.hpp"
#include "moment_solver/moment_solver.hpp"
#include "support/support.hpp"
#include "theory/linear_theory.hpp"

namespace moa::test {
namespace {

struct JointLobe {
  double density;
  Vector3 flux_factor{};

  double operator()(const Vector3& v) const {
    return density * AngularDistribution(AngularShape::maximum_entropy, flux_factor)(v);
  }
};

struct JointGas {
  std::array<JointLobe, kind_count> electrons;
  JointLobe heavy{0};

  [[nodiscard]] std::string json() const {
    const auto species = [&](const JointLobe& lobe) {
      return fmt::format(R"({{"density_per_cm3": {}, "flux_factor": [{}]}})", 1e33 * lobe.density,
                         fmt::join(lobe.flux_factor, ","));
    };
    return fmt::format(R"({{"e": {}, "ebar": {}, "x": {}}})", species(electrons[0]),
                       species(electrons[1]), species(heavy));
  }

  [[nodiscard]] Case setup(const Settings& settings = {}) const {
    return shipped_case("nsm1", Settings{"neutrinos=" + json(), "moment.scheme=high_order",
                                         "moment.closure=joint"} +
                                    settings);
  }
};

Vector3 random_vector(const std::function<double()>& random, double length) {
  const Vector3 v{random(), random(), 0.01 + std::abs(random())};
  return (length / norm(v)) * v;
}

/// The error of P for ρ = ν_x + (ν_e − ν_x) S, where S has a trace of one, over the largest P. It
/// is that of the traceless part, and that of the trace.
std::array<double, 2> joint_error(const JointGas& gas, int flavors,
                                  const std::function<PackedMatrix(const Vector3&)>& s) {
  const auto closure = moment::prepare_closure(gas.setup({fmt::format("flavors={}", flavors)}));
  std::array<QuadratureMoments, kind_count> exact;
  for (int kind = 0; kind < kind_count; ++kind) {
    exact[kind] = by_quadrature(flavors, 512, [&](const Vector3& v) {
      PackedMatrix rho = (gas.electrons[kind](v) - gas.heavy(v)) * s(v);
      std::for_each_n(rho.begin(), flavors, [&](double& value) { value += gas.heavy(v); });
      return rho;
    });
  }
  std::array<double, 2> error{};
  for (int kind = 0; kind < kind_count; ++kind) {
    const moment::CellPressure p =
        closure->pressure(kind, exact[kind].moments, exact[1 - kind].moments);
    for (int i = 0; i < 6; ++i) {
      const auto wrong_by = [&](int c) { return p[i][c] - exact[kind].pressure[i][c]; };
      double of_trace = 0;
      for (int c = 0; c < flavors * flavors; ++c) {
        of_trace += c < flavors ? wrong_by(c) : 0;
        error[0] += std::abs(wrong_by(c) - (c < flavors ? wrong_by(0) : 0));
      }
      error[1] += std::abs(of_trace);
    }
  }
  return error;
}

/// Without heavy flavors, and with fluxes far apart, the weight is ν_e + ν̄_e.
TEST(JointClosure, HasNoPressureErrorOnADistributionInItsSpan) {
  int trial = 0;
  for_random_inputs([&](const auto& random) {
    if (++trial % 10 != 0) {
      return true;  // the quadratures are slow
    }
    const int flavors = 2 + trial / 10 % 2;
    const Vector3 flux = random_vector(random, 0.4);
    const JointGas gas{
        {{{1, flux}, {1 + 0.3 * random(), -1 * flux + random_vector(random, 0.03)}}}};
    std::array<PackedMatrix, 8> coefficients{};
    for (PackedMatrix& matrix : coefficients) {
      std::generate_n(matrix.begin() + 1, flavors * flavors - 1, random);
      matrix[0] = flavors == 2 ? -matrix[1] : -matrix[1] - matrix[2];
    }
    const auto in_span = [&](const Vector3& v) {
      PackedMatrix s{};
      std::fill_n(s.begin(), flavors, 1.0 / flavors);
      const double weight = gas.electrons[0](v) + gas.electrons[1](v);
      for (int i = 0; i < 8; ++i) {
        const double psi = gas.electrons[i / 4](v) * (i % 4 == 0 ? 1 : v[i % 4 - 1]);
        for (int c = 0; c < flavors * flavors; ++c) {
          s[c] += coefficients[i][c] * psi / weight;
        }
      }
      return s;
    };
    const auto outside = [&](const Vector3& v) {
      PackedMatrix s = in_span(v);
      s[flavors] += v[0] * v[1] * std::pow(v[2], 2);
      return s;
    };
    const auto [of_traceless, of_trace] = joint_error(gas, flavors, in_span);
    return of_traceless < 1e-11 && of_trace < 1e-5 && joint_error(gas, flavors, outside)[0] > 1e-3;
  });
}

TEST(JointClosure, IsExactForTheInitialStateInAnyFlavorBasis) {
  const JointGas merger{{{{1.4, {0.1, 0.04, -0.13}}, {1.9, {0.07, 0.03, -0.34}}}},
                        {0.5, {-0.02, 0.07, -0.54}}};
  const auto turned = [](const Vector3& /*v*/) { return PackedMatrix{0.64, 0.36, 0.288, 0.384}; };
  EXPECT_LT(joint_error(merger, 2, turned)[0], 1e-10);
}

/// The largest imaginary part of the speeds along a direction, and the largest size.
std::array<double, 2> wave_speeds_along(const moment::PreparedClosure& closure, const Vector3& n) {
  Eigen::MatrixXd flux = Eigen::MatrixXd::Zero(8, 8);
  constexpr int coherence = 2;
  for (int column = 0; column < 8; ++column) {
    moment::GroupMoments unit{};
    unit[column / 4][column % 4][coherence] = 1;
    for (int kind = 0; kind < kind_count; ++kind) {
      const moment::CellPressure p = closure.pressure(kind, unit[kind], unit[1 - kind]);
      const Eigen::Index density = Eigen::Index{4} * kind;
      for (int j = 0; j < 3; ++j) {
        flux(density, column) += n[j] * unit[kind][j + 1][coherence];
        for (int k = 0; k < 3; ++k) {
          flux(density + 1 + j, column) += n[k] * p[tensor_index(j, k)][coherence];
        }
      }
    }
  }
  const Eigen::VectorXcd speeds = flux.eigenvalues();
  return {speeds.imag().cwiseAbs().sum(), speeds.cwiseAbs().maxCoeff()};
}

TEST(JointClosure, HasRealWaveSpeedsBelowThatOfLight) {
  int trial = 0;
  for_random_inputs([&](const auto& random) {
    const Vector3 flux = random_vector(random, 0.45 * (1 + random()));
    const Vector3 apart = random_vector(random, 0.08);
    const JointLobe other{1 + 0.5 * random(), flux + apart};
    const std::array<JointGas, 6> gases{
        {{{{{1, flux}, other}}, {0.3, random_vector(random, 0.5)}},
         {{{{1, flux}, other}}, {1, random_vector(random, 0.5)}},  // g changes sign
         {{{{1, flux}, {0.7, flux + std::pow(10, -5 + 3 * random()) * apart}}}},
         {{{{1, flux}, {0.7, flux}}}},
         {{{{1, flux}, {0}}}},
         {{{{1, flux}, {1, flux}}}, {1, flux}}}};  // g is zero
    const auto closure = moment::prepare_closure(gases.at(trial++ % gases.size()).setup());
    const auto [imaginary, fastest] = wave_speeds_along(*closure, random_vector(random, 1));
    return imaginary < 1e-6 && fastest < 1;
  });
}

double growth_over_multi_angle(const Case& setup) {
  const theory::LinearTheory linear(setup);
  const theory::Wavevectors line = theory::Wavevectors::along({0, 0, 1});
  EXPECT_EQ(linear.short_wave_peak(line).outcome, theory::Outcome::stable);
  return linear.moment_peak(line).growth_rate_per_s /
         linear.multi_angle_peak(line).growth_rate_per_s;
}

TEST(JointClosure, FollowsMultiAngleGrowthWhereItsBasisIsPoor) {
  const std::vector<JointGas> gases{
      {{{{1, {0, 0, 0.3}}, {1, {0, 0, 0.302}}}}},                       // nearly one shape
      {{{{1, {0, 0, 0.1}}, {1.05, {0, 0, 0.3}}}}, {0.9, {0, 0, 0.5}}},  // g changes sign
      {{{{1, {0, 0, 0.1}}, {1.05, {0, 0, 0.3}}}}, {2, {0, 0, 0.4}}},    // g is negative
      {{{{1, {0, 0, 0.9}}, {1, {0, 0, 0.93}}}}}};                       // beamed
  for (const JointGas& gas : gases) {
    EXPECT_NEAR(growth_over_multi_angle(gas.setup()), 1, 0.05) << gas.json();
  }
}

TEST(JointClosure, GivesGroupsOfOneShapeTheResultOfTheirSum) {
  const JointGas whole{{{{1, {0, 0, 0.3}}, {0.9, {0.1, 0, -0.35}}}}};
  JointGas first = whole;
  JointGas second = whole;
  first.electrons[0].density = 0.6;
  second.electrons[0].density = 0.4;
  first.electrons[1].density = 0.4;
  second.electrons[1].density = 0.5;
  const Case split = whole.setup({fmt::format("neutrinos=[{}, {}]", first.json(), second.json())});
  EXPECT_NEAR(growth_over_multi_angle(split), growth_over_multi_angle(whole.setup()), 1e-6);
}

TEST(JointClosure, GrowsAsItsTheoryInEachGroupAndWithThreeFlavors) {
  const JointGas gas{{{{1, {0, 0, 0.1}}, {0.9, {0.1, 0, -0.3}}}}, {0.3, {0, 0, 0.2}}};
  const JointGas cold{{{{0.5, {0, 0, 0.2}}, {0.6, {0, 0, -0.2}}}}};
  const Settings one_mode{R"(perturbation={"kind":"mode","k_per_cm":[0,0,4],"amplitude":1e-9})",
                          "domain.cells=16", "domain.length_cm=1.5708", "time.end_s=4e-10",
                          "time.sample_every_s=2e-12"};
  for (const std::string& variant :
       {std::string("flavors=3"), fmt::format("neutrinos=[{}, {}]", gas.json(), cold.json())}) {
    const Case setup = gas.setup(one_mode + Settings{variant});
    EXPECT_NEAR(run_metrics(setup, "moment")[Metric::growth_rate].value() /
                    theory::LinearTheory(setup).moment({0, 0, 4}).growth_rate_per_s,
                1, 0.005)
        << variant;
  }
}

TEST(JointClosure, KeepsAPerturbationSmallWhereTheKindsAreAlike) {
  for (const JointLobe& other :
       {JointLobe{0}, JointLobe{0.5, {0, 0, 0.3}}, JointLobe{0.5, {0, 0, 0.31}}}) {
    const Case setup = JointGas{{{{1, {0, 0, 0.3}}, other}}}.setup(
        {"domain.cells=16", "time.end_s=3e-10", "perturbation.amplitude=1e-6"});
    EXPECT_THAT(moment::needs(Problem(setup), 1).warnings,
                testing::Contains(testing::HasSubstr("fewer than its four streams")));
    const MomentFields fields = final_moments(setup, "moment");
    EXPECT_THAT(fields.field(neutrino, 0, 2), testing::Each(testing::DoubleNear(0, 3e-6 * 1e33)));
  }
}

TEST(JointClosure, RefusesByNameWhatBreaksItsArgument) {
  const std::vector<std::pair<Settings, const char*>> faults{
      {{R"(vacuum={"delta_m21_squared_eV2":1e-4,"theta12_rad":0.5})", "neutrinos.energy_MeV=10"},
       "vacuum term"},
      {{"neutrinos.e.absorption_per_cm=0.1"}, "opacities"},
      {{"flavors=3", "neutrinos.x=null", "neutrinos.mu.density_per_cm3=1e32"}, "mu and tau"},
      {{"neutrinos.e.flux_factor=[0,0,1]"}, "flux factor 1"},
      {{"moment.reconstruction=mc"}, R"(moment.reconstruction is "mc")"},
      {{"moment.reconstruction=weno5"}, R"(moment.reconstruction is "weno5")"},
      {{"moment.flux_limit=components"}, "moment.flux_limit"},
      {{"moment.wave_speeds=closure"}, "moment.wave_speeds"}};
  const JointGas gas{{{{1, {0, 0, 0.3}}, {1, {0, 0, -0.3}}}}};
  for (const auto& fault : faults) {
    EXPECT_THAT(refusal_of([&] { moment::needs(Problem(gas.setup(fault.first)), 1); }),
                testing::AllOf(testing::HasSubstr(fault.second), testing::HasSubstr("joint")));
  }
}

}  // namespace
}  // namespace moa::test
