// A method: all that the rest of Moa knows about one way to answer a case.
#pragma once

#include <functional>
#include <memory>

#include "core/compute/instruction_set.hpp"
#include "core/solver.hpp"
#include "io/cases/options.hpp"
#include "methods/interface/metrics.hpp"
#include "theory/case_theory.hpp"
#include "theory/forecast.hpp"

namespace moa {

/// What a method's own linear theory expects of its run.
struct Expectation {
  theory::Mode mode;
  std::string why_none{};  // if given, the run is not to be measured against `mode`
  std::vector<std::string> warnings{};
  std::vector<Flag> flags{};
  std::string note{};  // on what this theory approximates
  /// Its fastest root at any other wavevector, for a run that another mode leads.
  std::function<theory::Mode(const Vector3& k_per_cm)> root_at{};
  /// If the theory is that of a closure: its name, and the fastest of its spurious short waves.
  std::string closure{};
  theory::Mode short_wave{};
};

/// How a case sets up a method, for headings and tables. Parts that say nothing are empty.
struct MethodSetting {
  std::string scheme{};
  std::string closure{};
  std::string plugin_phrase{};  // for a message, if the closure is a user's
};

/// A change to a method's own numerics that a convergence study tries. Methods that give one name
/// share one run.
struct MethodVariation {
  std::string name;
  void (*change)(Case& setup);
};

/// A method needs a name, and either `needs` with `make_solver`, or `estimate`. The rest may be
/// left out. Its functions get a complete case, unless their comment says otherwise.
struct Method {
  std::string name;     // in commands, keys and file names
  std::string label{};  // in tables
  std::string summary{};

  /// Declares the keys of its section of a case.
  void (*declare_options)(OptionVisitor& visitor, Case& setup) = nullptr;

  /// Settles its keys that are "auto", once the automatic set-up has chosen the grid. `mode` is the
  /// fastest that the grid holds; without one, `forecast` is null. Returns sentences on its
  /// choices.
  std::string (*choose_options)(Case& setup, const Forecast* forecast,
                                const theory::Mode& mode) = nullptr;

  /// A method that takes steps gives a solver. `needs` throws InputError for a case that it cannot
  /// run.
  SolverNeeds (*needs)(const Problem& problem, int ranks) = nullptr;
  std::unique_ptr<Solver> (*make_solver)(const Problem& problem, const Communicator& ranks,
                                         InstructionSet set) = nullptr;

  /// One that takes none gives its metrics at once.
  std::function<Metrics(const Case& setup)> estimate{};
  bool needs_only_the_gas = false;  // if so, `estimate` also takes a case that is not complete

  /// Its linear theory. Without one, its runs are judged by none.
  Expectation (*expect)(const CaseTheory& theory) = nullptr;

  std::vector<MethodVariation> (*variations)(const Case& setup) = [](const Case&) {
    return std::vector<MethodVariation>();
  };
  MethodSetting (*describe)(const Case& setup) = [](const Case&) { return MethodSetting(); };

  bool has_directions = false;  // whether it is discrete in angle, as well as in space
  std::string memory_advice{};  // how its own keys can save memory

  [[nodiscard]] bool takes_steps() const { return make_solver != nullptr; }
};

}  // namespace moa
