// Linear theory beside a run: for the flavor pair that the metrics watch, and for the modes that
// the run's grid holds and its perturbation seeds.
#pragma once

#include "core/mesh/grid.hpp"
#include "theory/leading_mode.hpp"

namespace moa {

struct CaseTheory {
  const Case* setup;
  int pair;
  theory::LinearTheory linear;
  /// Only where slow or collisional modes may grow at k = 0.
  std::optional<theory::LinearTheory> homogeneous{};
  /// The mode of multi-angle theory that a run will show.
  LeadingMode leading{};
  /// Why theory does not describe the case. Empty if it does.
  std::string why_none{};
};

/// For a complete case, which must outlive it. None without self-interaction.
std::optional<CaseTheory> theory_of(const Case& setup);

/// Empty unless another flavor pair grows faster than the one that the metrics watch.
std::string why_another_pair_leads(const CaseTheory& watched);

/// The modes of a grid that the case's perturbation seeds.
theory::Wavevectors seeded_modes(const Case& setup, Grid grid);

}  // namespace moa
