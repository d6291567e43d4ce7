// What the tests share.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "comparison/metrics/measurement.hpp"
#include "methods/registry.hpp"
#include "moment_solver/closures/closure_registry.hpp"

namespace moa::test {

using Settings = std::vector<std::string>;

using moa::operator+;
Settings operator+(Settings first, const Settings& second);

/// A case from its JSON text, or from cases/NAME.json, with `--set` arguments applied.
Case case_of(const std::string& text, const Settings& settings = {});
Case shipped_case(const std::string& name, const Settings& settings = {});

std::unique_ptr<Solver> solver_for(const Case& setup, const std::string& method,
                                   InstructionSet set = default_instruction_set());

/// P of neutrinos by a closure that needs no reference state.
moment::CellPressure local_pressure(const std::string& closure, int flavors,
                                    const moment::CellMoments& own,
                                    const moment::CellMoments& other = {});

struct QuadratureMoments {
  moment::CellMoments moments{};
  moment::CellPressure pressure{};
};

/// N, F and P of a distribution, on Gauss–Legendre rings.
QuadratureMoments by_quadrature(int flavors, int directions,
                                const std::function<PackedMatrix(const Vector3&)>& rho);

/// Runs to the end in memory.
History run_history(const Case& setup, const std::string& method);
Measurement run_metrics(const Case& setup, const std::string& method);

/// N, F and P at the end of the case.
MomentFields final_moments(Solver& solver, const Case& setup);
MomentFields final_moments(const Case& setup, const std::string& method);

/// The largest difference over the largest value. NaN if any value is, so that every comparison
/// fails.
double relative_difference(std::span<const double> a, std::span<const double> b);

/// The same for fields, with the coherences measured against the coherences.
double relative_difference(const MomentFields& a, const MomentFields& b);

/// Compares the PIC's final moments, in every usable instruction set, with those of its plain twin.
void expect_pic_equals_twin(const Case& setup, double tolerance, const std::string& label);

/// Checks a property on 100 generated inputs, from a fixed seed. `random` draws from −1 to 1.
void for_random_inputs(const std::function<bool(const std::function<double()>& random)>& holds);

/// The message of the InputError that `action` throws, or "accepted".
std::string refusal_of(const std::function<void()>& action);

}  // namespace moa::test
