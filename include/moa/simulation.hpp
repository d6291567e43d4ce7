// Driving one of Moa's solvers from a program. Link the CMake target moa::moa. It needs C++17.
//
//   moa::Simulation run("fiducial", "pic", {"domain.cells=64"});
//   run.advance_to(1e-10);
//   const auto coherence = run.density_per_cm3(moa::Simulation::Kind::neutrino, 0, 1);
#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace moa {

/// One solver on one case, in this process and its OpenMP threads. It writes no file.
///
/// A bad case or argument throws std::invalid_argument, with the message that the command would
/// print. A run that has diverged throws std::runtime_error when its fields are read.
class __attribute__((visibility("default"))) Simulation {
 public:
  enum class Kind : std::uint8_t { neutrino, antineutrino };

  /// A value for each cell, with z the fastest index.
  using Field = std::vector<std::complex<double>>;

  /// `case_file` may also be the name of a shipped case. `method` is "moment" or "pic", and each
  /// setting is a KEY=VALUE of --set.
  Simulation(const std::string& case_file, const std::string& method,
             const std::vector<std::string>& settings = {});

  /// The same for the text of a case.
  static Simulation from_json(const std::string& text, const std::string& method,
                              const std::vector<std::string>& settings = {});

  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  /// The case with every default filled in.
  [[nodiscard]] std::string case_json() const;

  /// About the case and its grid, as from `moa check`.
  [[nodiscard]] std::vector<std::string> warnings() const;

  [[nodiscard]] int flavors() const;
  [[nodiscard]] std::array<int, 3> cells() const;
  [[nodiscard]] std::array<double, 3> length_cm() const;
  [[nodiscard]] double time_s() const;

  /// Takes equal steps up to a time that is not in the past. It may lie beyond the case's end.
  void advance_to(double time_s);

  /// N_ab or N̄_ab, summed over energy groups. Flavors count from 0, the electron flavor.
  [[nodiscard]] Field density_per_cm3(Kind kind, int a, int b);

  /// The number flux over c, along the axis 0, 1 or 2.
  [[nodiscard]] Field flux_per_cm3(Kind kind, int axis, int a, int b);

 private:
  struct State;
  explicit Simulation(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace moa
