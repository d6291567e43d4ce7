#include "core/physics/angular_shape.hpp"
#include "moment_solver/closures/closure_registry.hpp"
#include "support/support.hpp"

namespace moa::test {
namespace {

using CellMoments = std::array<PackedMatrix, 4>;

CellMoments classical_moments(const Vector3& f) { return {{{1}, {f[0]}, {f[1]}, {f[2]}}}; }

TEST(Closures, HaveTheDensityAsTheTraceOfThePressure) {
  std::vector<std::unique_ptr<moment::PreparedClosure>> closures;
  for (const moment::Closure& closure : moment::known_closures()) {
    closures.push_back(
        closure.prepare(moment::reference_state(shipped_case("fiducial", {"flavors=3"}))));
  }
  for_random_inputs([&](const auto& random) {
    CellMoments moments{};
    for (int i = 0; i < 36; ++i) {
      moments[i / 9][i % 9] = (i < 3 ? 1 : 0) + 0.2 * random();
    }
    return std::ranges::all_of(closures, [&](const auto& closure) {
      const auto p = closure->pressure(neutrino, moments);
      PackedMatrix sum{};
      for (int c = 0; c < 9; ++c) {
        sum[c] = p[tensor_index(0, 0)][c] + p[tensor_index(1, 1)][c] + p[tensor_index(2, 2)][c];
      }
      return relative_difference(sum, moments[0]) < 1e-12;
    });
  });
}

TEST(Closures, FollowTheMaximumEntropyDistributionFromIsotropyToABeam) {
  const Vector3 axis{0.6, 0, -0.8};
  for (const char* name : {"flavor_traced", "per_component"}) {
    for (const double f : {0.0, 0.1, 0.5, 0.9, 1.0}) {
      const double chi = f == 0 ? 1.0 / 3 : (f == 1 ? 1 : 1 - 2 * f / inverse_langevin(f));
      const auto p = local_pressure(name, 2, classical_moments(f * axis));
      // The polynomial is a fit to the exact Eddington factor, and exact at both ends.
      const double tolerance = f == 0 || f == 1 ? 1e-15 : 0.012;
      EXPECT_NEAR(p[tensor_index(0, 2)][0], (3 * chi - 1) / 2 * axis[0] * axis[2], tolerance)
          << name << f;
      EXPECT_NEAR(p[tensor_index(1, 1)][0], (1 - chi) / 2, tolerance) << name << f;
    }
  }
}

TEST(Closures, PerComponentTakesEachDirectionFromItsOwnFlux) {
  CellMoments moments = classical_moments({0, 0, 0.5});
  moments[0][2] = moments[0][3] = 1e-9;
  moments[1][2] = -3e-10;
  const double chi = 1.0 / 3 + 2.0 / 15 * 0.25 * 3.25;
  const auto p = local_pressure("per_component", 2, moments);
  EXPECT_NEAR(p[tensor_index(0, 0)][2], chi * 1e-9, 1e-23);
  EXPECT_NEAR(p[tensor_index(0, 0)][3], 1e-9 / 3, 1e-23);
  EXPECT_NEAR(local_pressure("flavor_traced", 2, moments)[tensor_index(2, 2)][2], chi * 1e-9,
              1e-23);
}

TEST(Closures, AnUnknownNameListsTheKnownOnes) {
  EXPECT_THAT(
      refusal_of([] { moment::closure_of(shipped_case("fiducial", {"moment.closure=m1"})); }),
      testing::HasSubstr("flavor_traced, per_component, isotropic"));
}

}  // namespace
}  // namespace moa::test
