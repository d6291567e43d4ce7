// Subgrid models that give each direction a survival probability P, with which
//
//   ν_e′ = P ν_e + (1 − P) ν_x,      and the same for antineutrinos
//
// where ν_x is the mean of the other flavors. A crossing divides the directions into two sides, on
// which |∫G| is I_small ≤ I_large. Each model writes 1 − P = (1 − 1/n) m for n flavors, so that
// m = 1 is full mixing, and takes m as a function of G:
//
//                 on the small side                       on the large side
//   box           1                                       I_small/I_large
//   smooth        1                                       1/(1 + (G/a)²)
//   overshoot     1 + b (1 − I_small/I_large) G/⟨G⟩       1/(1 + |G/a|^p)
//
// ⟨G⟩ is the mean of G on the small side, weighted by G. The width a follows from ∫ m G = 0, which
// conserves the lepton number. `box` is the model that Rhea (github.com/srichers/Rhea) calls Box3D.
// docs/subgrid.md says how b and p were fitted.
#pragma once

#include <limits>
#include <span>

namespace moa::theory {

/// A part of the sphere of directions, over which G hardly varies.
struct Patch {
  double g;       // the value of G, in any unit
  double weight;  // the integral of G over the patch, in any unit
};

/// m as a function of G.
struct MixingCurve {
  bool small_side_is_positive = false;
  double slope = 0;    // on the small side, m = 1 + slope |G|
  double plateau = 1;  // on the large side, m = plateau/(1 + |G/width|^power)
  double width = std::numeric_limits<double>::infinity();
  double power = 2;

  [[nodiscard]] bool is_on_small_side(double g) const { return (g > 0) == small_side_is_positive; }
  double operator()(double g) const;
};

/// On the patches that it is given, each of these conserves the lepton number to round-off.
using MixingRule = MixingCurve (*)(std::span<const Patch> patches);

MixingCurve box_curve(std::span<const Patch> patches);
MixingCurve smooth_curve(std::span<const Patch> patches);
MixingCurve overshoot_curve(std::span<const Patch> patches);

}  // namespace moa::theory
