#include "moa/simulation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/errors.hpp"
#include "core/compute/interruption.hpp"
#include "io/cases/case_io.hpp"
#include "io/cases/user_case.hpp"
#include "simulation/setup/run_plan.hpp"

namespace moa {
namespace {

/// InputError is not installed, so users catch a standard type.
template <class Work>
auto with_standard_errors(const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw std::invalid_argument(error.what());
  }
}

void check_index(const char* name, int index, int count) {
  if (index < 0 || index >= count) {
    throw std::invalid_argument(
        fmt::format("the {} is {}, but it must be from 0 to {}", name, index, count - 1));
  }
}

}  // namespace

struct __attribute__((visibility("hidden"))) Simulation::State {
  Case setup;
  std::string method_name;
  std::vector<std::string> warnings;
  StepLimit step_limit;
  std::unique_ptr<Solver> solver;
  std::optional<MomentFields> moments;  // of the present time, once they were asked for

  State(CaseWithWarnings typed, std::string name)
      : setup(complete_case(std::move(typed.setup))),
        method_name(std::move(name)),
        warnings(std::move(typed.warnings)) {
    const Method& method = method_named(method_name);
    if (!method.takes_steps()) {
      throw InputError(
          fmt::format("the method is \"{}\", but a Simulation needs one that takes steps: {}",
                      method_name, fmt::join(solvers_among(method_names()), ", ")));
    }
    const RunPlan plan = plan_run(setup, method, 1);
    refuse_if_too_large(setup, method, plan, memory_per_rank({}));
    std::ranges::copy(plan.needs.warnings, std::back_inserter(warnings));
    if (setup.turned_axes) {
      warnings.push_back(fmt::format(
          "The case was turned to suit its box, so fluxes are on new axes: x and z are ({:.4f}) "
          "and ({:.4f}) of the given ones. A case with its own domain.length_cm is not turned.",
          fmt::join(setup.turned_axes->x, ", "), fmt::join(setup.turned_axes->z, ", ")));
    }
    step_limit = plan.needs.step_limit;
    solver = method.make_solver(Problem(setup), {}, default_instruction_set());
  }

  Field element(Kind kind, int moment, int a, int b) {
    check_index("flavor", a, setup.flavors);
    check_index("flavor", b, setup.flavors);
    if (!moments) {
      moments = solver->total_moments(MomentCount::flux);
    }
    const auto packed = [&](int component) {
      return moments->field(kind == Kind::neutrino ? neutrino : antineutrino, moment, component);
    };
    const auto real = packed(a == b ? a : real_index(setup.flavors, pair_index(a, b)));
    Field field(real.begin(), real.end());
    if (a != b) {
      const auto upper = packed(imag_index(setup.flavors, pair_index(a, b)));
      for (std::size_t n = 0; n < field.size(); ++n) {
        field[n].imag(a < b ? upper[n] : -upper[n]);
      }
    }
    if (!std::ranges::all_of(field, [](auto z) { return std::isfinite(z.real() + z.imag()); })) {
      throw std::runtime_error(
          fmt::format("{}: the run has diverged by {:g} s", setup.file, solver->clock().time_s()));
    }
    return field;
  }
};

Simulation::Simulation(std::unique_ptr<State> state) : state_(std::move(state)) {}

Simulation::Simulation(const std::string& case_file, const std::string& method,
                       const std::vector<std::string>& settings)
    : state_(with_standard_errors(
          [&] { return std::make_unique<State>(read_user_case(case_file, settings), method); })) {}

Simulation Simulation::from_json(const std::string& text, const std::string& method,
                                 const std::vector<std::string>& settings) {
  return Simulation(with_standard_errors([&] {
    return std::make_unique<State>(read_user_case(InputText("the case", text), settings, ""),
                                   method);
  }));
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

std::string Simulation::case_json() const { return case_text(state_->setup); }
int Simulation::flavors() const { return state_->setup.flavors; }
std::array<int, 3> Simulation::cells() const { return state_->solver->block().grid.cells; }
std::array<double, 3> Simulation::length_cm() const {
  return state_->solver->block().grid.length_cm;
}
double Simulation::time_s() const { return state_->solver->clock().time_s(); }

std::vector<std::string> Simulation::warnings() const {
  // Linear theory's take a search, so they are found only when asked for.
  std::vector<std::string> all = theory_warnings(state_->setup, method_named(state_->method_name));
  all.insert(all.begin(), state_->warnings.begin(), state_->warnings.end());
  return all;
}

void Simulation::advance_to(double time_s) {
  const double now_s = this->time_s();
  const double most_steps = state_->setup.time.max_steps;
  if (!(time_s >= now_s) || state_->step_limit.steps_for(time_s - now_s) > most_steps) {
    throw std::invalid_argument(fmt::format(
        "the time is {:g} s, but it must be from the present {:g} s to time.max_steps = {:g} steps "
        "of {:.3g} s later",
        time_s, now_s, most_steps, state_->step_limit.step_s));
  }
  state_->moments.reset();
  if (!state_->solver->advance_to(time_s, is_interrupted)) {
    state_->solver->end_pause();
    throw Interrupted();
  }
}

Simulation::Field Simulation::density_per_cm3(Kind kind, int a, int b) {
  return state_->element(kind, 0, a, b);
}

Simulation::Field Simulation::flux_per_cm3(Kind kind, int axis, int a, int b) {
  check_index("axis", axis, 3);
  return state_->element(kind, 1 + axis, a, b);
}

}  // namespace moa
