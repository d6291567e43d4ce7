// Open faces for two moments, which do not tell what enters from what leaves. So nothing is imposed
// on the cells. A face is a Riemann problem between them and a state outside: the initial one for
// `inflow`, and none for `vacuum`. Only the waves that run inward then take up that state.
#pragma once

#include "core/mesh/face_flows.hpp"
#include "core/problem/local_case.hpp"
#include "moment_solver/cell_moments.hpp"
#include "moment_solver/storage.hpp"

namespace moa::moment {

template <class Real>
class OpenFaces {
 public:
  /// All arguments must outlive it. Collective.
  OpenFaces(const Problem& problem, const Block& block, const Storage& storage,
            const PreparedClosure& closure);

  [[nodiscard]] const BlockFaces<Real>& arrays() const { return arrays_; }

  /// Draws the perturbation of what flows in during a step.
  void begin_step(double start_s);

  /// Within a split step, mixing and collisions are ahead of advection by these times. The state
  /// outside must be as far ahead as the cells are, or the face would be only first-order accurate.
  void set_outside(int species, double mixing_lead_s, double collision_lead_s);

  /// Fills a species' halo beyond the faces along a line, for the reconstruction in the cells.
  void continue_outward(Real* data) const;

  /// Adds up what the step's stages have counted. Collective.
  void end_step();

  /// The scheme knows only the net flow. What enters is taken from the inflow's own distribution.
  [[nodiscard]] FaceFlows flows_per_cm3(double time_s) const;
  [[nodiscard]] std::span<double> totals() { return net_outflow_.values(); }

 private:
  /// The gas at a place on an inflow face, and what acts on it there.
  struct Inflow {
    InitialState initial;
    Background background;
  };

  struct Side {
    int face = 0;
    std::vector<Index3> cells{};         // the local ones behind it, in the order of its arrays
    std::vector<std::size_t> inflows{};  // the number of each one's `Inflow`. Empty for `vacuum`
    std::vector<GroupMoments> drawn{};   // [cell][group], in cm⁻³
    std::vector<Real> outside{};
    std::vector<double> crossed{};
  };

  void add_side(int face);
  void find_inflows(Side& side);
  [[nodiscard]] CellMoments led(const Inflow& inflow, int species, const CellMoments& moments,
                                double mixing_lead_s, double collision_lead_s) const;

  const Problem& problem_;
  const Block& block_;
  const Storage& storage_;
  const PreparedClosure& closure_;
  Perturbation perturbation_;
  int flavors_;
  std::vector<Inflow> inflows_;
  std::vector<Side> sides_;  // those that this rank has a part of
  BlockFaces<Real> arrays_{};
  FaceFlows net_outflow_;  // under `left`, summed over cells, in units of the density scale
  FaceFlows entering_per_cm3_s_;
};

}  // namespace moa::moment
