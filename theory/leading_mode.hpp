// The mode that a run shows. That need not be the fastest, since the vacuum term seeds the
// homogeneous mode apart from the perturbation, and often far more strongly.
#pragma once

#include "theory/linear_theory.hpp"

namespace moa {

struct LeadingMode {
  theory::Mode mode;
  double amplitude = 0;  // at the start, relative to the diagonal
  bool by_vacuum = false;
};

/// The theory of the modes that a seed with the species' own symmetry excites at k = 0.
theory::LinearTheory homogeneous_theory(const Case& setup, int pair);

/// Whether the fastest mode along the axis of a symmetric gas is one that winds around that axis.
/// Its coherence cancels in N, and shows only in the flux across the axis.
bool winds_around_axis(const Case& setup, int pair, const theory::Mode& fastest);

/// Whichever saturates first: the fastest mode that the perturbation seeds, or the homogeneous one.
LeadingMode leading_mode(const Case& setup, int pair, const theory::Mode& perturbed,
                         const theory::Mode& homogeneous);

}  // namespace moa
