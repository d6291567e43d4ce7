#include "studies/snapshots/cell_crossing.hpp"

#include "importers/snapshots/slabs.hpp"
#include "studies/snapshots/cell_case.hpp"
#include "support/support.hpp"
#include "theory/crossing.hpp"
#include "theory/subgrid/box_model.hpp"

namespace moa::test {
namespace {

TEST(CellCrossing, AgreesWithTheQuadratureOverTheSphere) {
  int crossings = 0;
  for_random_inputs([&](const auto& random) {
    const auto species = [&](double density) {
      const Vector3 axis{random(), random(), 0.7 + random()};
      return CellSpecies{density * std::exp(random()), (0.99 * random() / norm(axis)) * axis};
    };
    const SnapshotCell cell{CellFault::none, species(1e33), species(1e33), species(2e32)};
    const int flavors = random() > 0 ? 3 : 2;
    const Case setup = case_of_cell(cell, flavors);
    const theory::Crossing expected = theory::find_crossing(theory::lepton_distribution(setup, 0));
    const CellCrossing found = cell_crossing(cell, flavors);
    crossings += found.exists ? 1 : 0;
    return found.exists == expected.exists && std::abs(found.depth - expected.depth()) < 2e-3 &&
           std::abs(found.box_survival - theory::box_survival(setup).value()) < 2e-3;
  });
  EXPECT_GT(crossings, 30);
}

TEST(CellCrossing, GivesTheBoxEstimatesOfTheMergerCases) {
  for (const auto& [name, survival] :
       {std::pair{"nsm1", 0.822}, {"nsm2", 0.971}, {"nsm3", 0.888}}) {
    const auto species = shipped_case(name).groups[0].species;
    const auto of = [](const Species& one) {
      return CellSpecies{one.density_per_cm3, one.flux_factor};
    };
    const SnapshotCell cell{CellFault::none, of(species[0][0]), of(species[1][0]),
                            of(species[0][1])};
    EXPECT_NEAR(cell_crossing(cell, 2).box_survival, survival, 1e-3) << name;
  }
}

TEST(CellCrossing, HandlesIdenticalShapesBeamsAndAbsentSpecies) {
  const auto crossing = [](const CellSpecies& e, const CellSpecies& ebar) {
    return cell_crossing({CellFault::none, e, ebar, {}}, 2);
  };
  const Vector3 f{0.1, 0.2, 0.3};
  EXPECT_FALSE(crossing({1e33, f}, {1e33, f}).exists);
  EXPECT_FALSE(crossing({1e33, f}, {2e33, f}).exists);
  EXPECT_FALSE(crossing({1e33, {}}, {1e33, {}}).exists);
  EXPECT_FALSE(crossing({1e33, f}, {}).exists);
  EXPECT_FALSE(crossing({}, {}).exists);
  EXPECT_NEAR(crossing({2e33, {0, 0, 1}}, {1e33, {1, 0, 0}}).depth, 0.5, 1e-6);
  EXPECT_NEAR(crossing({4e33, {}}, {1e33, {0, -1, 0}}).depth, 0.25, 1e-6);
}

TEST(Slabs, CoverEveryCellOnceWithinTheirCapacity) {
  for_random_inputs([](const auto& random) {
    const auto up_to = [&](int most) { return 1 + static_cast<int>(std::abs(random()) * most); };
    const Index3 shape{up_to(12), up_to(12), up_to(12)};
    const int most_cells = up_to(400);
    const Slabs slabs(shape, {up_to(15), up_to(15), up_to(15)}, up_to(4), most_cells);
    std::vector<int> visits(cells_in(shape));
    bool fit = slabs.capacity() <= static_cast<std::size_t>(most_cells);
    for (std::int64_t number = 0; number <= slabs.count(); ++number) {
      const CellBox box = slabs[number];
      fit = fit && box.cells() <= slabs.capacity();
      for (std::size_t n = 0; n < box.cells(); ++n) {
        const auto [i, j, k] = box.cell(n);
        ++visits.at((i * shape[1] + j) * shape[2] + k);
      }
    }
    return fit && std::ranges::count(visits, 1) == cells_in(shape);
  });
}

}  // namespace
}  // namespace moa::test
