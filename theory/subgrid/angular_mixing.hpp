// The models of mixing_curve.hpp, for a case.
#pragma once

#include "core/physics/gas_moments.hpp"
#include "theory/crossing.hpp"
#include "theory/subgrid/mixing_curve.hpp"

namespace moa::theory {

/// For a case that has one lepton distribution, with a crossing.
class AngularMixing {
 public:
  AngularMixing(const Case& setup, MixingRule rule);

  /// P where G has this value: as a density, whose mean over the sphere is the net lepton number.
  [[nodiscard]] double survival(double g_per_cm3) const;

  [[nodiscard]] GasMoments final_moments() const;

 private:
  /// The density and the flux of (1 − P) times a distribution.
  [[nodiscard]] SpeciesMoments converted_part(const LeptonDistribution& distribution) const;

  /// A beam has no width, so each counts as spread over an equal share of the sphere.
  [[nodiscard]] double height_of_beam(double weight_per_cm) const;

  int flavors_;
  double coupling_cm2_;
  GasMoments initial_;
  LeptonDistribution g_;
  std::vector<LeptonDistribution> excesses_;  // of each heavy neutrino over the others' mean
  std::vector<Direction> directions_;
  std::vector<Patch> patches_;  // of the directions, and then of the beams
  MixingCurve curve_;
};

}  // namespace moa::theory
