// The frame in which a solver evolves its matrices. With I_e = diag(1, 0, 0), write
//
//   ρ = U ρ′ U†,      U = exp(i (K·x − Ω t) I_e)
//
// and the same for ρ̄*. The coherences of the electron flavor are then a carrier wave times an
// envelope, ρ_ex = exp(i K·x − i Ω t) ρ′_ex, and ρ′ obeys the same equations as ρ with
//
//   H_F − c K I_e  for H_F,        H_M − Ω I_e  for H_M,        U† H_V U  for H_V
//
// The cells only have to resolve the envelope, and the steps only its slow change. U† H_V U would
// vary from cell to cell, so K must be zero if the vacuum term mixes the electron flavor.
#pragma once

#include <string>
#include <vector>

#include "core/mesh/block.hpp"
#include "core/mesh/moment_fields.hpp"
#include "core/problem/problem.hpp"

namespace moa {

struct MovingFrame {
  Vector3 carrier_per_cm{};    // K
  double frequency_per_s = 0;  // Ω

  /// Whether Ω includes the matter term. `shift_per_s` is then what is left of H_M − Ω I_e: a
  /// multiple of I_e for the solver to add to H_E.
  bool holds_matter = false;
  double shift_per_s = 0;

  /// The velocity of the cells, in units of c. Only the PIC lets them drift.
  Vector3 drift{};
};

/// The frame of a problem on its grid. One that `turns` takes up the matter term and, if the gas
/// has a crossing, the frequency of its fast modes. Otherwise Ω is zero, as it is for any problem
/// that is not homogeneous. It depends on no `pic` key.
MovingFrame make_frame(const Problem& problem, const Grid& grid, bool turns);

/// Whether the vacuum term mixes the electron flavor with another, which rules out a carrier.
bool vacuum_mixes_electron_flavor(const Case& setup);

/// Turns moments of the envelope on the frame's cells into the true ones on cells at rest.
/// Collective.
void leave_frame(const MovingFrame& frame, const Block& block, double time_s, MomentFields& fields);

/// What each group and kind has for itself in a frame: the vacuum term, and the matter term unless
/// the frame holds it. Where the matter varies, a solver adds each cell's difference from this.
class OwnHamiltonian {
 public:
  OwnHamiltonian(const Problem& problem, const MovingFrame& frame);

  [[nodiscard]] bool exists() const { return exists_; }

  /// The largest difference between its eigenvalues anywhere, which limits a step, and the name of
  /// the faster of the two terms.
  [[nodiscard]] double own_rate_per_s() const { return rate_per_s_; }
  [[nodiscard]] const std::string& name() const { return name_; }

  /// The Hamiltonian times the span, for each group and kind with the kind fastest. U† H_V U
  /// oscillates at Ω, so this is the constant matrix that has exactly its effect over the span,
  /// however many periods that holds.
  [[nodiscard]] const std::vector<PackedMatrix>& own_turn(double start_s, double span_s);

 private:
  /// The turns over a span that starts at t = 0.
  struct FirstTurns {
    double span_s = 0;
    std::vector<PackedMatrix> turns;
  };

  const std::vector<PackedMatrix>& first_turns(double span_s);

  int flavors_;
  double frequency_per_s_;
  bool exists_;
  double rate_per_s_ = 0;
  std::string name_;
  std::vector<PackedMatrix> hamiltonians_;
  std::array<FirstTurns, 2> remembered_;  // a split step alternates between two spans
  std::vector<PackedMatrix> turns_;
};

}  // namespace moa
