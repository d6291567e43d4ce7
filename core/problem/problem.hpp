// What a solver is asked to solve: where the gas starts, what it moves through, and what happens at
// the faces of the domain. None of these depends on the cells or on the method. Where a profile
// makes one of them vary, local_case.hpp gives its value in each cell.
//
// Matrices of antineutrinos are ρ̄*, as the solvers evolve them. A `species` is a group and a kind:
// group × kind_count + kind.
#pragma once

#include <vector>

#include "core/physics/collisions.hpp"

namespace moa {

/// The gas at t = 0: a state that is diagonal in flavor, and a small perturbation of it.
/// `Perturbation` puts the two together in the cells of a block.
struct InitialState {
  using Kinds = std::array<PackedMatrix, kind_count>;
  using Moments = std::array<Kinds, 4>;  // N, F_x, F_y and F_z, in cm⁻³

  explicit InitialState(const Case& setup);

  /// Whether all cells start alike, apart from the perturbation. In a spherical shell the moments
  /// are those at the inner radius, and they thin out as 1/r². With a profile they are the means.
  [[nodiscard]] bool is_uniform() const { return uniform; }

  bool uniform;
  std::vector<Moments> groups;
  PerturbationOptions perturbation;
};

/// The terms of the equations that do not come from the neutrinos themselves, as rates in 1/s.
struct Background {
  explicit Background(const Case& setup);

  /// Whether these terms are the same in every cell. If not, they are those of the profile's means.
  [[nodiscard]] bool is_uniform() const { return !matter_varies && !collisions_vary; }

  [[nodiscard]] bool has_collisions() const { return !collisions.empty(); }

  /// H_V + H_M for ρ, and −H_V + H_M for ρ̄*.
  [[nodiscard]] PackedMatrix hamiltonian(int species) const;

  std::vector<PackedMatrix> vacuum;        // H_V of each group; empty without a vacuum term
  std::optional<PackedMatrix> matter;      // H_M
  std::vector<CollisionRates> collisions;  // of each species; empty without an opacity
  bool matter_varies;
  bool collisions_vary;
};

/// The faces of the domain. Those of a box are periodic or open. A spherical shell is open along
/// its radius: radial beams flow in through the inner face, and out through the outer one.
struct Boundary {
  explicit Boundary(const Case& setup);

  [[nodiscard]] bool is_periodic() const { return !is_open_box && inflow_per_cm3.empty(); }

  bool is_open_box;
  std::vector<PackedMatrix> inflow_per_cm3;  // N of each species at a shell's inner face
};

/// A case with its three parts. Making one takes no work for each cell or direction.
struct Problem {
  /// Throws InputError if the case was read without the file of its profile.
  explicit Problem(const Case& given);

  /// Whether no place differs from another, apart from the perturbation. Only then can a frame
  /// follow one wave through the whole domain.
  [[nodiscard]] bool is_homogeneous() const {
    return initial.is_uniform() && background.is_uniform() && boundary.is_periodic();
  }

  /// Whether the initial gas of one cell bounds the self-interaction everywhere and for good.
  [[nodiscard]] bool is_bounded_by_one_gas() const {
    return !setup.gas_streams_away() && !background.collisions_vary;
  }

  /// Whether a step needs the opacities cell by cell. Beyond an open face they do not act.
  [[nodiscard]] bool has_local_collisions() const {
    return background.collisions_vary || (background.has_collisions() && boundary.is_open_box);
  }

  /// The rates of all species at places that show their range. Empty without an opacity.
  [[nodiscard]] std::vector<CollisionRates> telling_collision_rates() const;

  /// N of the beam that flows into a shell, `age_s` after it has passed the inner face. A negative
  /// age gives the state outside that turns into the inflow on arrival.
  [[nodiscard]] PackedMatrix inflow_at_age(int species, double age_s) const;

  Case setup;
  InitialState initial;
  Background background;
  Boundary boundary;
};

}  // namespace moa
