// The subgrid models for a snapshot's cell. On far fewer directions, they give what they give for
// the cell's case to about 0.001.
#pragma once

#include "studies/snapshots/cell_crossing.hpp"
#include "theory/subgrid/subgrid_models.hpp"

namespace moa {

using SubgridModels = std::vector<const theory::SubgridModel*>;

/// The models of a list with commas, without `box`, which every scan has. Throws InputError for a
/// name that is none, and for a model that is not defined for so many flavors.
SubgridModels models_to_map(const std::string& names, int flavors);

/// N_ee/N_ee(0) by each of the models, for a cell without a fault.
void model_survivals(const SnapshotCell& cell, const CellCrossing& crossing, int flavors,
                     const SubgridModels& models, std::span<float> survivals);

}  // namespace moa
