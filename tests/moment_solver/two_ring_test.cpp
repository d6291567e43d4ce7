#include <fmt/format.h>

#include "moment_solver/closures/closure_registry.hpp"
#include "studies/closures/random_case.hpp"
#include "support/support.hpp"
#include "theory/linear_theory.hpp"

namespace moa::test {
namespace {

/// A matrix that all directions share, with this flux factor.
moment::CellMoments with_common_flux(const PackedMatrix& density, const Vector3& f) {
  return {density, f[0] * density, f[1] * density, f[2] * density};
}

moment::CellPressure pressure_named(const std::string& name, const moment::CellMoments& own,
                                    const moment::CellMoments& other) {
  return local_pressure(name, 2, own, other);
}

TEST(TwoRing, IsLinearizedForABeamForAKindAloneAndWithoutFluxes) {
  const PackedMatrix density{0.7, 0.3, 0.1, -0.2};
  const Vector3 v{0.6, 0, -0.8};
  for (const auto& [own, other] :
       {std::pair{with_common_flux(density, v), with_common_flux({1}, {0, 0.2, 0})},
        {with_common_flux(density, 0.4 * v), {}},
        {with_common_flux(density, {}), with_common_flux({0.5}, {})}}) {
    const moment::CellPressure p = pressure_named("two_ring", own, other);
    const moment::CellPressure expected = pressure_named("linearized", own, other);
    for (int i = 0; i < 6 * 4; ++i) {
      EXPECT_NEAR(p[i / 4][i % 4], expected[i / 4][i % 4], 1e-14);
    }
  }
}

TEST(TwoRing, HasTheDensityAsItsSpatialTraceAndTheClassicalFlavorTrace) {
  for_random_inputs([](const auto& random) {
    std::array<moment::CellMoments, 2> kinds{};
    for (int i = 0; i < 32; ++i) {
      kinds[i / 16][i / 4 % 4][i % 4] = (i % 16 < 2 ? 1 : 0) + 0.3 * random();
    }
    const moment::CellPressure p = pressure_named("two_ring", kinds[0], kinds[1]);
    const moment::CellPressure classical = pressure_named("linearized", kinds[0], kinds[1]);
    double error = 0;
    for (int c = 0; c < 4; ++c) {
      error += std::abs(p[0][c] + p[3][c] + p[5][c] - kinds[0][0][c]);
    }
    for (int i = 0; i < 6; ++i) {
      error += std::abs(p[i][0] + p[i][1] - classical[i][0] - classical[i][1]);
    }
    return error < 1e-13;
  });
}

TEST(TwoRing, FollowsMultiAngleGrowthOnCasesThatItWasNotFittedTo) {
  for (int seed = 501; seed <= 506; ++seed) {
    Case setup = random_unstable_case(seed);
    setup.moment.closure = "two_ring";
    const theory::LinearTheory linear(setup);
    const theory::Wavevectors line = theory::Wavevectors::along({0, 0, 1});
    EXPECT_NEAR(linear.moment_peak(line).growth_rate_per_s /
                    linear.multi_angle_peak(line).growth_rate_per_s,
                1, 0.15)
        << seed;
  }
}

TEST(TwoRing, HasNoGrowthAlongTheFluxWithoutACrossing) {
  for (const double flux_factor : {0.02, 0.1, 0.14}) {
    const theory::LinearTheory linear(shipped_case(
        "twothirds", {"moment.closure=two_ring",
                      fmt::format("neutrinos.ebar.flux_factor=[0,0,{}]", flux_factor)}));
    const theory::Wavevectors line = theory::Wavevectors::along({0, 0, 1});
    ASSERT_FALSE(linear.crossing().exists);
    EXPECT_EQ(linear.moment_peak(line).outcome, theory::Outcome::stable) << flux_factor;
    EXPECT_EQ(linear.short_wave_peak(line).outcome, theory::Outcome::stable) << flux_factor;
  }
}

}  // namespace
}  // namespace moa::test
