#include "studies/snapshots/cell_crossing.hpp"

#include <algorithm>
#include <limits>

#include "core/base/constants.hpp"
#include "studies/snapshots/cell_lobe.hpp"
#include "theory/subgrid/box_model.hpp"

namespace moa {
namespace {

bool same_in_single_precision(const Vector3& a, const Vector3& b) {
  constexpr double round_off = 4 * std::numeric_limits<float>::epsilon();
  return dot(a - b, a - b) <= round_off * round_off * dot(a, a);
}

}  // namespace

CellCrossing cell_crossing(const SnapshotCell& cell, int flavors) {
  const double electrons = cell.electron.density_per_cm3;
  if (electrons == 0) {
    return {.box_survival = std::numeric_limits<double>::quiet_NaN()};
  }
  // The small side is where the rarer species prevails.
  const bool electrons_are_rare = electrons < cell.antielectron.density_per_cm3;
  const CellSpecies& rare = electrons_are_rare ? cell.electron : cell.antielectron;
  const CellSpecies& common = electrons_are_rare ? cell.antielectron : cell.electron;
  if (rare.density_per_cm3 == 0 || same_in_single_precision(rare.flux_factor, common.flux_factor)) {
    return {};
  }

  // Densities are in units of the common species from here on.
  const CellLobe rare_lobe(rare);
  const CellLobe common_lobe(common);
  const double ratio = rare.density_per_cm3 / common.density_per_cm3;
  const std::optional<theory::Cap> cap = theory::crossing_cap(
      rare_lobe.with_log_density(std::log(ratio)), common_lobe.with_log_density(0));
  if (!cap) {
    return {};
  }

  const double rare_share = rare_lobe.share_in(*cap);
  const double common_share = common_lobe.share_in(*cap);
  const double small = std::max(0.0, ratio * rare_share - common_share);
  const double large = small + (1 - ratio);
  const double depth = large > 0 ? small / large : 1;

  // The excess of the electron flavor over a heavy one in the cap, in units of N_ee.
  const double heavy = cell.heavy.density_per_cm3 / electrons;
  const double excess = (electrons_are_rare ? rare_share : common_share) -
                        (heavy > 0 ? heavy * CellLobe(cell.heavy).share_in(*cap) : 0);
  return {.exists = true,
          .depth = depth,
          .rate_scale_per_s = constants::weak_coupling_cm3_per_s * common.density_per_cm3 *
                              std::sqrt(small * large),
          .box_survival = theory::box_survival(flavors, depth, excess, 1 - heavy)};
}

}  // namespace moa
