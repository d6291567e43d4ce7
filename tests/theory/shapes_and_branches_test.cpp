#include <numbers>

#include "core/physics/directions.hpp"
#include "support/support.hpp"
#include "theory/branches.hpp"
#include "theory/line_share.hpp"
#include "theory/smoothed_table.hpp"

namespace moa::test {
namespace {

double bent_shape(const Vector3& v) { return 1 + 0.5 * v[0] - 0.8 * v[1] * v[2]; }

std::vector<theory::Beam> beams_of(const std::function<double(const Vector3&)>& shape, int count) {
  std::vector<theory::Beam> beams;
  for (const auto& [velocity, weight] : make_directions(DirectionSet::fibonacci, count)) {
    beams.push_back({weight * shape(velocity), velocity});
  }
  return beams;
}

TEST(SmoothedTable, RecoversTheShapeBetweenItsDirections) {
  const theory::SmoothedTable table =
      theory::SmoothedTable::at_best_degree(beams_of(bent_shape, 500)).value();
  const theory::SmoothedTable fewer(table.fewest_beams(), table.degree());
  for_random_inputs([&](const std::function<double()>& random) {
    const Vector3 v = direction_of({random(), random(), 1e-3 + random()});
    return std::abs(table(v) - bent_shape(v)) < 0.01 && std::abs(fewer(v) - table(v)) < 1e-10;
  });
}

TEST(SmoothedTable, LeavesAFewStrongBeamsAsTheyAre) {
  std::vector<theory::Beam> beams = beams_of([](const Vector3&) { return 1e-6; }, 200);
  beams[20].weight_per_cm = 1;
  beams[150].weight_per_cm = -1;
  EXPECT_FALSE(theory::SmoothedTable::at_best_degree(beams).has_value());
}

// For G ∝ v_z the mean on a ring is v·line times the cosine between the line and z.
TEST(LineShare, OfADipoleIsTheCosineToItsAxis) {
  theory::LeptonDistribution dipole;
  dipole.table.emplace(beams_of([](const Vector3& v) { return v[2]; }, 2000), 1);
  for (const double angle : {0.0, 0.7, 1.2, std::numbers::pi / 2}) {
    EXPECT_NEAR(theory::crossing_share_along(dipole, {std::sin(angle), 0, std::cos(angle)}),
                std::cos(angle), 0.02);
  }
}

TEST(Branches, AClosureIsPairedOnlyWithItsOwnBranch) {
  const theory::LinearTheory linear(shipped_case("nsm1"));
  const auto line = theory::Wavevectors::along({0, 0, 1});
  const theory::Mode exact = linear.multi_angle_peak(line);
  const theory::Mode physical = linear.moment_peak(line);
  EXPECT_EQ(theory::counterpart(linear, exact, physical).value().k_per_cm, physical.k_per_cm);
  const theory::Mode spurious = linear.short_wave_peak(line);
  ASSERT_GT(spurious.growth_rate_per_s, exact.growth_rate_per_s);
  EXPECT_FALSE(theory::counterpart(linear, exact, spurious).has_value());
}

}  // namespace
}  // namespace moa::test
