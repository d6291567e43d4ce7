#pragma once

#include <algorithm>

#include "core/physics/angular_shape.hpp"
#include "importers/snapshots/snapshot_cell.hpp"
#include "theory/cap_share.hpp"
#include "theory/two_lobes.hpp"

namespace moa {

/// A beam is taken for a lobe of Z = 1e9, which is 0.002° wide.
inline constexpr double beam_flux_factor = 1 - 1e-9;

/// The shape of a species, Z/sinh Z · exp(Z v·f̂).
struct CellLobe {
  double z = 0;
  Vector3 direction{};

  explicit CellLobe(const CellSpecies& species) {
    const double f = std::sqrt(dot(species.flux_factor, species.flux_factor));
    if (f > 0) {
      z = inverse_langevin(std::min(f, beam_flux_factor));
      direction = (1 / f) * species.flux_factor;
    }
  }

  [[nodiscard]] theory::ExponentialLobe with_log_density(double log_density) const {
    return {log_density, z * direction, z};
  }

  [[nodiscard]] double share_in(const theory::Cap& cap) const {
    return cap_share(z, std::clamp(dot(direction, cap.axis), -1.0, 1.0), cap.cosine);
  }
};

}  // namespace moa
