#include "core/base/constants.hpp"
#include "core/physics/angular_shape.hpp"
#include "core/problem/noise.hpp"
#include "core/problem/perturbation.hpp"
#include "support/support.hpp"

namespace moa::test {
namespace {

TEST(Constants, GiveTheKnownCoupling) {
  EXPECT_NEAR(constants::weak_coupling_cm3_per_s / 1.92552e-22, 1, 3e-6);
}

// The known answers that the generator's authors publish.
TEST(Noise, IsPhilox) {
  using Bits = std::array<std::uint32_t, 4>;
  EXPECT_EQ(philox({}, {}), (Bits{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
  EXPECT_EQ(philox({~0U, ~0U, ~0U, ~0U}, {~0U, ~0U}),
            (Bits{0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd}));
  EXPECT_EQ(philox({0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, {0xa4093822, 0x299f31d0}),
            (Bits{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}));
}

TEST(Langevin, InverseHoldsFromZeroToNearlyOne) {
  EXPECT_EQ(inverse_langevin(0), 0);
  EXPECT_NEAR(langevin(1), 0.3130352854993313, 1e-15);
  for (const double f : {1e-8, 1e-5, 0.01, 1.0 / 3, 0.9, 0.9599, 0.9601, 0.999999}) {
    EXPECT_NEAR(langevin(inverse_langevin(f)) / f, 1, 1e-14) << f;
  }
  for (int n = -300; n < 1000; ++n) {
    const double f = n < 1 ? 1e-3 * std::exp(n / 30.0) : n / 1000.0;
    EXPECT_NEAR(langevin(inverse_langevin(f)) / f, 1, 1e-14) << f;
  }
  EXPECT_NEAR(
      AngularDistribution(AngularShape::maximum_entropy, Vector3{0, 0, 0.999999})({0, 0, 1}), 2e6,
      1);
}

TEST(Directions, IntegrateTheSecondMoments) {
  for (const auto& [set, tolerance] : {std::pair{DirectionSet::fibonacci, 2e-4},
                                       {DirectionSet::gauss_legendre, 1e-14},
                                       {DirectionSet::emu, 2e-2}}) {
    for (int i = 0; i < 9; ++i) {
      double moment = 0;
      for (const Direction& d : make_directions(set, 378)) {
        moment += d.weight * d.velocity[i / 3] * d.velocity[i % 3];
      }
      EXPECT_NEAR(moment, i % 4 == 0 ? 1.0 / 3 : 0, tolerance);
    }
  }
  for (const int count : {24, 92, 378}) {
    EXPECT_EQ(make_directions(DirectionSet::emu, count).size(), count);
  }
}

TEST(Rays, HoldAnyFluxWithPositiveWeights) {
  for_random_inputs([](const auto& random) {
    Case setup;
    setup.pic.directions = 60;
    const Vector3 axis{random(), random(), 1e-3 + random()};
    const Vector3 f = (1 - std::pow(10, -4 * (1 + random()))) / norm(axis) * axis;
    setup.groups.emplace_back().species[neutrino][0] = {1, f};
    double density = 0;
    Vector3 flux{};
    for (const Ray& ray : make_rays(setup).rays) {
      density += std::abs(ray.density_per_cm3[neutrino][0]);
      flux = flux + ray.density_per_cm3[neutrino][0] * ray.direction.velocity;
    }
    return std::abs(density - 1) < 1e-13 && norm(flux - f) < 1e-12;
  });
}

TEST(Rays, FollowTheAngularShape) {
  for (const char* name : {"fiducial", "nsm1"}) {
    const Case setup = shipped_case(name, {"pic.direction_set=gauss_legendre"});
    const Species& species = setup.groups[0].species[antineutrino][0];
    const AngularDistribution shape(setup.groups[0].angular_shape, species.flux_factor);
    for (const Ray& ray : make_rays(setup).rays) {
      ASSERT_NEAR(
          ray.density_per_cm3[antineutrino][0] / species.density_per_cm3 / ray.direction.weight,
          shape(ray.direction.velocity), 1e-10);
    }
  }
}

TEST(Rays, SayHowManyDirectionsASharpFluxNeeds) {
  const Settings sharp{"neutrinos.e.flux_factor=[0,0.6,0.79]", "pic.directions=40"};
  const RaySet few = make_rays(shipped_case("nsm1", sharp));
  ASSERT_EQ(few.warnings.size(), 1);
  const std::string count =
      std::to_string(std::stoi(few.warnings[0].substr(few.warnings[0].find("weights. ") + 9)));
  EXPECT_TRUE(make_rays(shipped_case("nsm1", sharp + Settings{"pic.directions=" + count}))
                  .warnings.empty());
}

TEST(Rays, GiveEachBeamOneDirection) {
  EXPECT_EQ(make_rays(shipped_case("two_beam")).rays.size(), 2);
}

TEST(InitialState, BothMethodsStartFromTheSameMoments) {
  for (const char* name : {"90degree", "nsm1"}) {
    const Case setup =
        shipped_case(name, {"perturbation.amplitude=0", "domain.cells=[2,3,5]", "flavors=3"});
    EXPECT_LT(relative_difference(solver_for(setup, "pic")->moments(0, MomentCount::flux),
                                  solver_for(setup, "moment")->moments(0, MomentCount::flux)),
              1e-13);
  }
}

TEST(Problem, IsHomogeneousInABoxAndOpenInAShell) {
  const Problem box(shipped_case("fiducial"));
  EXPECT_TRUE(box.is_homogeneous());
  EXPECT_FALSE(box.background.has_collisions());

  const Problem shell(shipped_case("msw"));
  EXPECT_FALSE(shell.initial.is_uniform());
  EXPECT_FALSE(shell.boundary.is_periodic());
  for (int kind = 0; kind < kind_count; ++kind) {
    EXPECT_LT(relative_difference(shell.inflow_at_age(kind, 0), shell.initial.groups[0][0][kind]),
              1e-14);
  }
}

TEST(Perturbation, HasThePublishedSizeForMoments) {
  const History history =
      run_history(shipped_case("fiducial", {"domain.cells=4096", "time.end_s=1e-15"}), "moment");
  EXPECT_NEAR(history.series.at(0, "abs_N_ex") / history.series.at(0, "N_ee"), 7.65e-7, 1.5e-8);
}

TEST(Perturbation, KeepsAParticlesPolarizationLength) {
  const Case setup = shipped_case("nsm1", {"perturbation.amplitude=0.2"});
  const Ray ray = make_rays(setup).rays[7];
  const PackedMatrix rho =
      Perturbation(Problem(setup), Block(make_grid(setup))).particle(ray, {0, 0, 5})[neutrino];
  const double length = ray.density_per_cm3[neutrino][0] - ray.density_per_cm3[neutrino][1];
  EXPECT_GT(std::hypot(rho[2], rho[3]), 0.01 * std::abs(length));
  EXPECT_NEAR(std::hypot(rho[0] - rho[1], 2 * rho[2], 2 * rho[3]) / std::abs(length), 1, 1e-14);
}

}  // namespace
}  // namespace moa::test
