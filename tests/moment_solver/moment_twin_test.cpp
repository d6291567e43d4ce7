#include "moment_solver/plain_moments.hpp"
#include "support/plain_matrix.hpp"
#include "support/support.hpp"

namespace moa::test {
namespace {

/// With `twin_steps` = 0 the twin takes as many steps as the solver.
void expect_solver_equals_plain(const Case& setup, double tolerance, int twin_steps = 0) {
  std::optional<MomentFields> plain;
  for (const InstructionSet set : usable_instruction_sets()) {
    const auto solver = solver_for(setup, "moment", set);
    const MomentFields initial = solver->envelope(0, MomentCount::flux);
    solver->advance_to(setup.time.end_s.value());
    if (!plain) {
      plain = plain_moment_run(
          setup, initial,
          twin_steps > 0 ? twin_steps : static_cast<int>(solver->clock().total_steps));
      EXPECT_GT(relative_difference(*plain, initial), 0.05);
      leave_frame({.carrier_per_cm = solver->block().grid.carrier_per_cm}, solver->block(), 0,
                  *plain);
    }
    EXPECT_LT(relative_difference(solver->moments(0, MomentCount::flux), *plain), tolerance)
        << name_of(set);
  }
}

TEST(MomentSolver, EqualsItsPlainTwinInBothSchemes) {
  const Settings brief{"moment.tolerance=1e-12", "perturbation.amplitude=0.02",
                       "time.end_s=1.5e-12", "domain.cells=[2,3,9]",
                       "domain.length_cm=[0.15,0.2,0.55]"};
  // per_component jumps where a component of F passes through zero, and no integrator keeps its
  // order there. The rest of the paper's scheme is checked more tightly with a smooth closure.
  expect_solver_equals_plain(shipped_case("nsm1", brief), 1e-5);
  expect_solver_equals_plain(shipped_case("nsm1", brief + Settings{"moment.closure=flavor_traced"}),
                             1e-9);
  expect_solver_equals_plain(
      shipped_case("nsm1",
                   brief + Settings{"moment.scheme=invariant", "flavors=3", "domain.cells=[10,3,1]",
                                    "domain.length_cm=[0.6,0.2,1]"}),
      1e-9);
}

TEST(MomentSolver, EqualsItsPlainTwinWithTheLoopedClosures) {
  const Settings brief{"moment.scheme=invariant", "moment.tolerance=1e-10",
                       "time.end_s=1.5e-12",      "perturbation.amplitude=0.02",
                       "domain.cells=9",          "domain.length_cm=0.55"};
  expect_solver_equals_plain(
      shipped_case("nsm1", brief + Settings{"moment.closure=linearized", "flavors=3"}), 1e-8);
  expect_solver_equals_plain(
      shipped_case("nsm1", brief + Settings{"moment.closure=two_ring", "domain.cells=[2,3,9]",
                                            "domain.length_cm=[0.15,0.2,0.55]"}),
      1e-8);
  expect_solver_equals_plain(
      shipped_case("nsm1", brief + Settings{"moment.closure=quantum_maximum_entropy"}), 1e-7);
}

Settings brief_high_order() {
  return {"moment.scheme=high_order", "moment.tolerance=1e-12", "perturbation.amplitude=0.02",
          "time.end_s=1.5e-12"};
}

TEST(MomentSolver, EqualsItsPlainTwinAtHighOrder) {
  const std::vector<Settings> variants{
      // Axes with fewer cells than the stencil, and a carrier along each.
      {"domain.cells=[2,3,9]", "domain.length_cm=[0.4,0.5,0.55]",
       "domain.carrier_per_cm=[15.708,-12.566,11.424]"},
      {"domain.cells=[3,2,1]", "domain.length_cm=[0.2,0.15,1]", "flavors=3",
       "domain.carrier_per_cm=[31.416,0,0]", "matter.density_g_per_cm3=1e10",
       "matter.electron_fraction=0.3"},
      // A row that is longer than a tile.
      {"domain.cells=131", "domain.length_cm=16"},
      {"domain.cells=[1,5,4]", "domain.length_cm=[1,0.4,0.55]", "moment.closure=two_ring",
       "domain.carrier_per_cm=[0,0,11.424]"},
      {"domain.cells=[3,2,2]", "domain.length_cm=[0.2,0.15,0.15]", "moment.closure=linearized",
       "flavors=3"},
      {"domain.cells=131", "domain.length_cm=16", "moment.closure=linearized"},
      {"domain.cells=[2,3,9]", "domain.length_cm=[0.4,0.5,0.55]", "moment.closure=joint",
       "domain.carrier_per_cm=[15.708,-12.566,11.424]"},
      {"domain.cells=[5,2,1]", "domain.length_cm=[0.3,0.15,1]", "moment.closure=joint",
       "flavors=3"}};
  for (const Settings& variant : variants) {
    SCOPED_TRACE(variant[0]);
    expect_solver_equals_plain(shipped_case("nsm1", brief_high_order() + variant), 1e-9);
  }
}

TEST(MomentSolver, EqualsItsPlainTwinInSinglePrecision) {
  const Settings single{"moment.precision=single", "domain.cells=[2,3,9]",
                        "domain.length_cm=[0.15,0.2,0.55]"};
  for (const Settings& variant :
       std::vector<Settings>{{"domain.carrier_per_cm=[0,0,11.424]"},
                             {"moment.scheme=invariant", "flavors=3"},
                             {"moment.closure=two_ring"},
                             {"moment.closure=two_ring", "moment.scheme=invariant"},
                             {"moment.closure=joint"}}) {
    SCOPED_TRACE(variant[0]);
    expect_solver_equals_plain(shipped_case("nsm1", brief_high_order() + single + variant), 1e-5);
  }
}

TEST(Rkck, AgreesWithAnIndependentIntegratorOnTinyCoherences) {
  for (const char* amplitude : {"perturbation.amplitude=1e-3", "perturbation.amplitude=1e-6",
                                "perturbation.amplitude=1e-14"}) {
    const Case setup = shipped_case(
        "nsm1", {"moment.scheme=invariant", "domain.cells=1", "time.end_s=6e-11", amplitude});
    expect_solver_equals_plain(setup, 1e-5, 1);
  }
}

TEST(Rkck, ErrorFollowsTheTolerance) {
  const Settings mixing{
      "moment.scheme=invariant",
      "domain.cells=1",
      "time.end_s=6e-11",
      "perturbation.amplitude=0.1",
      "moment.tolerance=1e-11",
      "flavors=3",
      R"(vacuum={"delta_m21_squared_eV2":300,"delta_m31_squared_eV2":-500,"theta12_rad":0.5,"theta13_rad":0.2,"theta23_rad":0.7,"delta_cp_rad":1})",
      R"(matter={"density_g_per_cm3":1e8,"electron_fraction":0.3})"};
  expect_solver_equals_plain(shipped_case("nsm1", mixing), 1e-9, 1);
}

/// Turns every matrix of a solver's state, ρ and ρ̄* alike, by `u`.
void turn_flavor_basis(Solver& solver, const PlainMatrix& u) {
  for (const StateArray& array : solver.state()) {
    for_each_index({4, 1, solver.block().cells[2]}, [&](const Index3& index) {
      const std::ptrdiff_t stride = array.layout.component_stride;
      double* values = std::get<double*>(array.data) + array.layout.offset({0, 0, index[2]}) +
                       9 * stride * index[0];
      PackedMatrix m{};
      for (int c = 0; c < 9; ++c) {
        m[c] = values[c * stride];
      }
      m = (u * PlainMatrix::unpack(3, m.data()) * u.adjoint()).pack(3);
      for (int c = 0; c < 9; ++c) {
        values[c * stride] = m[c];
      }
    });
  }
}

/// How much a run in a turned flavor basis differs, once turned back, as a wave grows to
/// saturation.
double basis_dependence(const Settings& settings) {
  const Case setup = shipped_case(
      "nsm1", Settings{"flavors=3", "moment.scheme=invariant", "moment.tolerance=1e-10",
                       "domain.length_cm=1.1", "domain.cells=32", "time.end_s=5e-11",
                       R"(perturbation={"kind":"mode","k_per_cm":[0,0,5.712],"amplitude":0.01})"} +
                  settings);
  const PlainMatrix u = pmns(0.6, 0.4, 0.8, 1.2);
  const auto turned = solver_for(setup, "moment");
  turn_flavor_basis(*turned, u);
  turned->advance_to(setup.time.end_s.value());
  turn_flavor_basis(*turned, u.adjoint());
  return relative_difference(turned->moments(0, MomentCount::pressure),
                             final_moments(setup, "moment"));
}

TEST(MomentSolver, InvariantSchemeGivesTheSamePhysicsInAnyFlavorBasis) {
  // The slope limiter acts on components, so only its truncation error depends on the basis.
  EXPECT_LT(basis_dependence({"moment.reconstruction=constant"}), 1e-8);
  EXPECT_LT(basis_dependence({"moment.reconstruction=constant", "moment.closure=two_ring"}), 1e-8);
  const double fine = basis_dependence({"domain.cells=128"});
  EXPECT_LT(fine, basis_dependence({}) / 4);
  EXPECT_LT(fine, 5e-3);
  EXPECT_GT(basis_dependence({"domain.cells=128", "moment.scheme=paper", "moment.tolerance=1e-6"}),
            0.05);
}

}  // namespace
}  // namespace moa::test
