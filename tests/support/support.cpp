#include "support/support.hpp"

#include <rapidcheck.h>

#include <nlohmann/json.hpp>

#include "core/base/errors.hpp"
#include "core/physics/directions.hpp"
#include "io/cases/case_io.hpp"
#include "io/files/files.hpp"
#include "simulation/loop/simulate.hpp"
#include "tests/pic_solver/plain_twin.hpp"

namespace moa::test {

Settings operator+(Settings first, const Settings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Case case_of(const std::string& text, const Settings& settings) {
  Json document = parse_case_text(text, "test.json");
  apply_settings(document, settings, "test.json");
  Case setup = case_from_json(document, "test.json");
  if (setup.time.end_s && !setup.time.sample_every_s) {
    setup.time.sample_every_s = *setup.time.end_s / 500;
  }
  return setup;
}

Case shipped_case(const std::string& name, const Settings& settings) {
  return case_of(read_text_file(std::string(MOA_CASES) + "/" + name + ".json"), settings);
}

std::unique_ptr<Solver> solver_for(const Case& setup, const std::string& method,
                                   InstructionSet set) {
  return method_named(method).make_solver(Problem(setup), {}, set);
}

moment::CellPressure local_pressure(const std::string& closure, int flavors,
                                    const moment::CellMoments& own,
                                    const moment::CellMoments& other) {
  return moment::closure_named(closure, "test", "name")
      .prepare({.flavors = flavors})
      ->pressure(neutrino, own, other);
}

QuadratureMoments by_quadrature(int flavors, int directions,
                                const std::function<PackedMatrix(const Vector3&)>& rho) {
  QuadratureMoments sums;
  for (const Direction& direction : make_directions(DirectionSet::gauss_legendre, directions)) {
    const Vector3& v = direction.velocity;
    const PackedMatrix share = direction.weight * rho(v);
    for (int c = 0; c < flavors * flavors; ++c) {
      sums.moments[0][c] += share[c];
      for (int j = 0; j < 3; ++j) {
        sums.moments[j + 1][c] += v[j] * share[c];
        for (int k = j; k < 3; ++k) {
          sums.pressure[tensor_index(j, k)][c] += v[j] * v[k] * share[c];
        }
      }
    }
  }
  return sums;
}

History run_history(const Case& setup, const std::string& method) {
  return simulate(setup, method_named(method)).history;
}

Measurement run_metrics(const Case& setup, const std::string& method) {
  return measure(setup, run_history(setup, method));
}

MomentFields final_moments(Solver& solver, const Case& setup) {
  solver.advance_to(setup.time.end_s.value());
  return solver.total_moments(MomentCount::pressure);
}

MomentFields final_moments(const Case& setup, const std::string& method) {
  return final_moments(*solver_for(setup, method), setup);
}

double relative_difference(std::span<const double> a, std::span<const double> b) {
  double difference = a.size() == b.size() && !a.empty() ? 0 : NAN;
  double size = std::numeric_limits<double>::min();
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    difference = std::isfinite(a[i] - b[i]) ? std::max(difference, std::abs(a[i] - b[i])) : NAN;
    size = std::max(size, std::abs(b[i]));
  }
  return difference / size;
}

double relative_difference(const MomentFields& a, const MomentFields& b) {
  const auto part = [](const MomentFields& fields, int first, int end) {
    std::vector<double> values;
    for (int i = 0; i < kind_count * fields.moments(); ++i) {
      for (int c = first; c < end; ++c) {
        std::ranges::copy(fields.field(i % kind_count, i / kind_count, c),
                          std::back_inserter(values));
      }
    }
    return values;
  };
  const int n = a.flavors();
  return relative_difference(part(a, 0, n), part(b, 0, n)) +
         relative_difference(part(a, n, n * n), part(b, n, n * n));
}

void expect_pic_equals_twin(const Case& setup, double tolerance, const std::string& label) {
  const MomentFields twin = final_moments(*pic::make_plain_twin(setup), setup);
  for (const InstructionSet set : usable_instruction_sets()) {
    EXPECT_LT(relative_difference(final_moments(*solver_for(setup, "pic", set), setup), twin),
              tolerance)
        << name_of(set) << label;
  }
}

void for_random_inputs(const std::function<bool(const std::function<double()>& random)>& holds) {
  setenv("RC_PARAMS", "seed=1", 0);
  EXPECT_TRUE(rc::check([&] {
    const auto random = [] {
      return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(-1'000'000, 1'000'001)) / 1e6;
    };
    return holds(random);
  }));
}

std::string refusal_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace moa::test
