// The ways in which the PIC cuts up its work, each against the plain twin or against itself.
#include <omp.h>

#include "pic_solver/pic_solver.hpp"
#include "support/support.hpp"

namespace moa::test {
namespace {

Case stirred_case(const Settings& settings) {
  return shipped_case("nsm1", Settings{"pic.directions=21", "pic.direction_set=fibonacci",
                                       "perturbation.amplitude=0.1", "time.end_s=4e-12",
                                       "domain.length_cm=[0.4,0.5,1.3]"} +
                                  settings);
}

/// Two groups whose numbers of rays differ, unless collisions fill all directions.
std::string two_groups(bool collisions) {
  const std::string opacities =
      collisions ? R"(,"absorption_per_cm":0.3,"scattering_per_cm":0.2)" : "";
  return R"(neutrinos=[{"energy_MeV":10,"e":{"density_per_cm3":1e33,"flux_factor":[0.6,0,0.8]}},
      {"energy_MeV":30,"ebar":{"density_per_cm3":1e33,"flux_factor":[0,0.2,0])" +
         opacities + R"(},"x":{"density_per_cm3":2e32}}])";
}

const std::string vacuum_term = R"(vacuum={"delta_m21_squared_eV2":300,"theta12_rad":0.5})";

void expect_close_to_twin(const Settings& settings, double tolerance = 1e-11) {
  const Case setup = stirred_case(settings);
  expect_pic_equals_twin(setup, tolerance, testing::PrintToString(settings));
}

TEST(Tiles, WrapAroundAxesShorterThanAShape) {
  for (const std::string order : {"0", "1", "2", "3"}) {
    for (const std::string cells : {"[1,1,2]", "[1,2,3]", "[2,2,2]", "[3,4,8]"}) {
      for (const std::string scheme : {"paper", "high_order"}) {
        expect_close_to_twin({"pic.shape_order=" + order, "domain.cells=" + cells,
                              "pic.scheme=" + scheme, "time.end_s=2e-11"});
      }
    }
  }
}

TEST(Tiles, JoinTheirHalosAlongEachAxis) {
  for (const std::string order : {"1", "2", "3"}) {
    for (const std::string cells : {"[1,1,131]", "[1,35,131]", "[2,17,67]"}) {
      expect_close_to_twin({"pic.shape_order=" + order, "domain.cells=" + cells,
                            "pic.scheme=high_order", "pic.directions=7", "time.end_s=2e-12"});
    }
  }
  expect_close_to_twin(
      {"domain.cells=[33,33,33]", "pic.scheme=high_order", "pic.directions=6", "time.end_s=8e-13"});
}

TEST(Tiles, AddUpSeveralChunksOfRays) {
  for (const std::string cells : {"[1,1,16]", "[1,3,8]", "[2,3,4]"}) {
    const Settings many{"domain.cells=" + cells, "pic.directions=150", "pic.scheme=high_order"};
    expect_close_to_twin(many + Settings{two_groups(false)});
    expect_close_to_twin(many + Settings{"pic.precision=single"}, 2e-5);
  }
}

TEST(Tiles, GiveTheSameBitsWhenTheThreadsChangeBetweenSteps) {
  const int threads = omp_get_max_threads();
  for (const std::string cells : {"[1,1,300]", "[1,40,20]", "[6,8,12]"}) {
    for (const bool collisions : {false, true}) {
      const Case setup =
          stirred_case({"domain.cells=" + cells, "pic.scheme=high_order", "pic.directions=100",
                        "pic.precision=single", two_groups(collisions)});
      const auto run = [&](int most_threads) {
        omp_set_num_threads(most_threads);
        const auto solver = solver_for(setup, "pic");
        int step = 0;
        solver->advance_to(setup.time.end_s.value(), [&] {
          omp_set_num_threads(most_threads - step++ % most_threads);
          return false;
        });
        return solver->total_moments(MomentCount::pressure);
      };
      EXPECT_EQ(relative_difference(run(3), run(1)), 0) << cells;
    }
  }
  omp_set_num_threads(threads);
}

TEST(OneCell, EqualsItsTwin) {
  for (const std::string flavors : {"flavors=2", "flavors=3"}) {
    const Settings cell{"domain.cells=1", flavors, "time.end_s=2e-11"};
    expect_close_to_twin(cell);
    expect_close_to_twin(cell + Settings{"pic.precision=single"}, 2e-5);
    expect_close_to_twin(cell + Settings{two_groups(false), vacuum_term});
    expect_close_to_twin(cell + Settings{two_groups(false), vacuum_term, "pic.scheme=high_order"});
  }
}

TEST(OneCell, CollidesLikeAUniformLattice) {
  for (const std::string flavors : {"flavors=2", "flavors=3"}) {
    for (const auto& [precision, tolerance] : {std::pair{"double", 1e-12}, {"single", 2e-5}}) {
      const auto run = [&, name = std::string(precision)](const std::string& cells) {
        // Intervals shorter than the limit make both take the same steps.
        const auto solver =
            solver_for(stirred_case({"domain.cells=" + cells, "pic.precision=" + name, flavors,
                                     vacuum_term, two_groups(true), "perturbation.amplitude=0"}),
                       "pic");
        for (int step = 1; step <= 50; ++step) {
          solver->advance_to(step * 2e-14);
        }
        const MomentFields fields = solver->total_moments(MomentCount::pressure);
        const std::size_t count = solver->block().cell_count();
        std::vector<double> first_cell{solver->net_emission_per_cm3() / static_cast<double>(count)};
        for (std::size_t i = 0; i < fields.values().size(); i += count) {
          first_cell.push_back(fields.values()[i]);
        }
        return first_cell;
      };
      EXPECT_LT(relative_difference(run("1"), run("[1,1,2]")), tolerance) << flavors << precision;
    }
  }
}

TEST(OneCell, GoesOnFromItsStateBitForBit) {
  const Case setup = stirred_case({"domain.cells=1", two_groups(true)});
  const auto original = solver_for(setup, "pic");
  const auto restored = solver_for(setup, "pic");
  original->advance_to(setup.time.end_s.value() / 2);
  const std::vector<StateArray> from = original->state();
  const std::vector<StateArray> to = restored->state();
  for (std::size_t i = 0; i < from.size(); ++i) {
    for (int c = 0; c < from[i].layout.components; ++c) {
      const std::ptrdiff_t place = c * from[i].layout.component_stride + from[i].layout.origin;
      std::get<double*>(to[i].data)[place] = std::get<double*>(from[i].data)[place];
    }
  }
  restored->set_clock(original->clock());
  EXPECT_EQ(relative_difference(final_moments(*restored, setup), final_moments(*original, setup)),
            0);
  EXPECT_EQ(restored->net_emission_per_cm3(), original->net_emission_per_cm3());
}

}  // namespace
}  // namespace moa::test
