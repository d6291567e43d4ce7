#include "theory/linear_theory.hpp"

#include <algorithm>

#include "core/base/axes.hpp"
#include "core/base/constants.hpp"
#include "theory/peak_search.hpp"

namespace moa::theory {
namespace {

/// The same relation, which may pass over slower roots.
DispersionRelation faster_than(double slowest_per_s, const DispersionRelation& relation) {
  return [slowest_per_s, &relation](const Vector3& k_per_cm, double above_per_s) {
    return relation(k_per_cm, std::max(slowest_per_s, above_per_s));
  };
}

}  // namespace

LinearTheory::LinearTheory(const Case& setup, int pair, Symmetry symmetry)
    : isotropic_(symmetry_of_species(setup) == Symmetry::isotropic),
      collides_(setup.has_collisions()) {
  const LeptonDistribution distribution = lepton_distribution(setup, pair);
  const std::vector<Population> parts = populations(setup, pair);
  crossing_ = find_crossing(distribution);
  scales_ = scales_of(parts, crossing_.strength_per_cm());
  center_per_cm_ = distribution.flux_per_cm();
  moment_ = moment_relation(setup, pair, scales_, symmetry);
  // Fast modes need a crossing, and the ripples in the series of a table must not feign one.
  const bool has_ripples =
      distribution.table || std::ranges::any_of(distribution.lobes, [](const Lobe& lobe) {
        return lobe.free_shape.has_value();
      });
  if (!scales_.slow && !crossing_.exists && has_ripples) {
    multi_angle_ = [](const Vector3& k_per_cm, double) { return Mode{.k_per_cm = k_per_cm}; };
  } else {
    // Neighbouring beams of opposite sign grow slowly on their own, and many have too many such
    // roots to find.
    constexpr double floor_of_many_beams = 5e-3;
    if (distribution.beams.size() >= fewest_directions_of_large_table && !scales_.slow) {
      scales_.floor_per_cm = floor_of_many_beams * scales_.typical_per_cm;
    }
    multi_angle_ = multi_angle_relation(parts, scales_, symmetry);
  }
}

// A mode grows where the coupling brings the frequencies k′·v of different directions into
// resonance. It can move them by at most twice its size, so it cannot do that at a much larger
// |k′|.
double LinearTheory::physical_radius_per_cm() const { return 2 * scales_.typical_per_cm; }

bool LinearTheory::is_short_wave(const Vector3& k_per_cm) const {
  return norm(k_per_cm - center_per_cm_) > physical_radius_per_cm();
}

double LinearTheory::slowest_growth_per_s() const {
  return constants::light_speed_cm_per_s * scales_.floor_per_cm;
}

Mode LinearTheory::multi_angle(const Vector3& k_per_cm, double above_per_s) const {
  return multi_angle_(k_per_cm, above_per_s);
}

Mode LinearTheory::moment(const Vector3& k_per_cm) const { return moment_.relation(k_per_cm, 0); }

Wavevectors LinearTheory::distinct_among(const Wavevectors& wavevectors) const {
  return isotropic_ && !wavevectors.grid && wavevectors.axes.size() > 1
             ? Wavevectors::along(wavevectors.axes.back())
             : wavevectors;
}

std::vector<Vector3> LinearTheory::likely_directions() const {
  return {crossing_.small_side_velocity - crossing_.large_side_velocity,
          crossing_.small_side_velocity, center_per_cm_};
}

Mode LinearTheory::multi_angle_peak(const Wavevectors& wavevectors, double above_per_s) const {
  constexpr double slow_share = 0.01;  // of c ∫|G|
  constexpr int density_for_slow_band = 8;
  PeakSearch search{distinct_among(wavevectors), center_per_cm_, 1.5 * physical_radius_per_cm(),
                    likely_directions()};
  search.favours_homogeneous = scales_.slow;
  Mode peak = find_peak(faster_than(above_per_s, multi_angle_), search);
  if (above_per_s > 0) {
    return peak;
  }
  // A band is about as wide as its growth is fast, so a slow one can lie between the samples.
  if (crossing_.exists && !wavevectors.axes.empty() &&
      peak.growth_rate_per_s <
          slow_share * constants::light_speed_cm_per_s * crossing_.strength_per_cm()) {
    search.density = density_for_slow_band;
    const Mode again = find_peak(multi_angle_, search);
    peak = again.growth_rate_per_s >= peak.growth_rate_per_s ? again : peak;
  }
  if (crossing_.exists && !collides_ && peak.outcome == Outcome::stable &&
      wavevectors.axes.size() == 3 && !wavevectors.grid) {
    peak.outcome = Outcome::unresolved;
  }
  return peak;
}

// The frequency is mostly k′·v of the directions in resonance, which a closure gets roughly right.
double LinearTheory::branch_tolerance_per_s(const Mode& multi_angle) const {
  constexpr double speed_error = 0.05 * constants::light_speed_cm_per_s;
  return 2 * multi_angle.growth_rate_per_s +
         speed_error * norm(multi_angle.k_per_cm - center_per_cm_);
}

Mode LinearTheory::moment_peak(const Wavevectors& wavevectors, const Mode& multi_angle) const {
  // Beside a fast mode, the many slow roots of many groups would take nearly all the time.
  constexpr double negligible_share = 1e-3;
  const double slowest_per_s = moment_.costly && !wavevectors.axes.empty()
                                   ? negligible_share * multi_angle.growth_rate_per_s
                                   : 0;
  const Mode maximum = find_peak(faster_than(slowest_per_s, moment_.relation),
                                 {.wavevectors = distinct_among(wavevectors),
                                  .center_per_cm = center_per_cm_,
                                  .radius_per_cm = physical_radius_per_cm(),
                                  .likely_directions = likely_directions(),
                                  .confined = true,
                                  .favours_homogeneous = scales_.slow});
  const Mode shoulder = moment_version_of(multi_angle);
  return maximum.known() && shoulder.growth_rate_per_s > maximum.growth_rate_per_s ? shoulder
                                                                                   : maximum;
}

Mode LinearTheory::moment_version_of(const Mode& multi_angle) const {
  const Mode root = multi_angle.unstable() ? moment(multi_angle.k_per_cm) : Mode();
  const bool belongs = root.unstable() &&
                       root.growth_rate_per_s < 2 * multi_angle.growth_rate_per_s &&
                       std::abs(root.frequency_per_s - multi_angle.frequency_per_s) <
                           branch_tolerance_per_s(multi_angle);
  return belongs ? root : Mode();
}

Mode LinearTheory::short_wave_peak(const Wavevectors& all_wavevectors) const {
  const Wavevectors wavevectors = distinct_among(all_wavevectors);
  // The branch lies where the small difference between the kinds' wave speeds, times k, matches the
  // coupling, which can be very far out.
  const double nearest = std::max(physical_radius_per_cm(), 0.01 * moment_.strength_per_cm);
  const double farthest = 500 * moment_.strength_per_cm;
  // Each line is sampled at |k′| in this ratio. A costly relation gets fewer samples and lines.
  const double ratio = std::pow(wavevectors.axes.size() == 1 ? 1.05 : 1.25, moment_.costly ? 2 : 1);
  const int steps =
      farthest > nearest ? static_cast<int>(std::log(farthest / nearest) / std::log(ratio)) : 0;
  const std::vector<Vector3> spread = wavevectors.spread_directions();
  std::vector<Vector3> directions;
  const std::size_t stride = moment_.costly ? 3 : 1;
  for (std::size_t i = 0; i < spread.size(); i += stride) {
    directions.push_back(spread[i]);
  }
  if (wavevectors.axes.size() > 1) {
    directions.push_back(direction_of(wavevectors.project(center_per_cm_)));
  }
  const double slowest_per_s =
      growth_floor * constants::light_speed_cm_per_s * moment_.strength_per_cm;
  Mode best;
  for (const Vector3& direction : directions) {
    for (const double sign : {1.0, -1.0}) {
      Mode previous;
      for (int step = 0; step < steps; ++step) {
        const Vector3 k = wavevectors.nearest(center_per_cm_ +
                                              (sign * nearest * std::pow(ratio, step)) * direction);
        if (step > 0 && k == previous.k_per_cm) {
          continue;
        }
        const Mode mode = moment_.relation(k, std::max(slowest_per_s, best.growth_rate_per_s / 2));
        if (mode.outcome == Outcome::failed) {
          return mode;
        }
        // The tail of the physical band falls at least like 1/k. Growth that falls more slowly than
        // 1/√k, and that multi-angle theory lacks, is therefore the closure's own.
        const bool persists =
            step > 0 &&
            mode.growth_rate_per_s * std::sqrt(norm(k - center_per_cm_)) >
                previous.growth_rate_per_s * std::sqrt(norm(previous.k_per_cm - center_per_cm_));
        if (persists && is_short_wave(k) &&
            mode.growth_rate_per_s > 1.001 * best.growth_rate_per_s &&
            !multi_angle_(k, mode.growth_rate_per_s / 2).unstable()) {
          best = mode;
        }
        previous = mode;
      }
    }
  }
  return best;
}

std::string pair_name(int flavors, int pair) {
  return flavor_name(flavors, pair_row(pair)) + "-" + flavor_name(flavors, pair_column(pair));
}

Symmetry symmetry_of_species(const Case& setup) {
  Symmetry symmetry = Symmetry::isotropic;
  for (const EnergyGroup& group : setup.groups) {
    for (const auto& kind : group.species) {
      for (const Species& species : kind) {
        if (species.density_per_cm3 == 0 || (!species.shape && norm(species.flux_factor) == 0)) {
          continue;
        }
        const Vector3& axis = species.shape ? species.shape->axis : species.flux_factor;
        constexpr double round_off = 1e-12;  // as a turn of the case leaves it
        if (std::hypot(axis[0], axis[1]) > round_off ||
            (species.shape && species.shape->discrete())) {
          return Symmetry::none;
        }
        symmetry = Symmetry::axisymmetric;
      }
    }
  }
  return symmetry;
}

}  // namespace moa::theory
