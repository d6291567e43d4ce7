#include "theory/linear_theory.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/constants.hpp"
#include "core/hamiltonian.hpp"
#include "peak_search.hpp"
#include "theory/frame.hpp"

namespace moa::theory {

LinearTheory::LinearTheory(const Case& setup, int pair, Symmetry symmetry)
    : moment_(moment_relation(setup, pair)) {
  const LeptonDistribution distribution = lepton_distribution(setup, pair);
  crossing_ = find_crossing(distribution);
  center_per_cm_ = distribution.flux_per_cm();
  multi_angle_ = multi_angle_relation(distribution, crossing_.strength_per_cm(), symmetry);
}

// The coupling moves ω by at most 2∫|G|. Farther out than that, streaming outruns it.
double LinearTheory::physical_radius_per_cm() const { return 2 * crossing_.strength_per_cm(); }

bool LinearTheory::is_short_wave(const Vector3& k_per_cm) const {
  return norm(k_per_cm - center_per_cm_) > physical_radius_per_cm();
}

double LinearTheory::slowest_growth_per_s() const {
  return growth_floor * constants::light_speed_cm_per_s * crossing_.strength_per_cm();
}

Mode LinearTheory::multi_angle(const Vector3& k_per_cm) const { return multi_angle_(k_per_cm, 0); }

Mode LinearTheory::moment(const Vector3& k_per_cm) const {
  return moment_.relation ? moment_.relation(k_per_cm, 0) : Mode{Outcome::failed, k_per_cm};
}

std::string LinearTheory::moment_failure() const {
  return moment_.relation ? "an eigenvalue problem did not converge"
                          : "the case has too many distinct energy groups; the limit is 20";
}

std::vector<Vector3> LinearTheory::likely_directions() const {
  return {crossing_.small_side_velocity - crossing_.large_side_velocity,
          crossing_.small_side_velocity, center_per_cm_};
}

Mode LinearTheory::multi_angle_peak(const Wavevectors& wavevectors) const {
  PeakSearch search{wavevectors, center_per_cm_, 1.5 * physical_radius_per_cm(),
                    likely_directions()};
  Mode peak = find_peak(multi_angle_, search);
  // A band is about as wide as its growth is fast, so a slow one can lie between the samples.
  if (crossing_.exists && !wavevectors.axes.empty() &&
      peak.growth_rate_per_s < 100 * slowest_growth_per_s()) {
    search.density = 8;
    const Mode again = find_peak(multi_angle_, search);
    peak = again.growth_rate_per_s >= peak.growth_rate_per_s ? again : peak;
  }
  if (crossing_.exists && peak.outcome == Outcome::stable && wavevectors.axes.size() == 3 &&
      !wavevectors.grid) {
    peak.outcome = Outcome::unresolved;
  }
  return peak;
}

Mode LinearTheory::moment_peak(const Wavevectors& wavevectors) const {
  if (!moment_.relation) {
    return {Outcome::failed};
  }
  return find_peak(moment_.relation, {wavevectors, center_per_cm_, physical_radius_per_cm(),
                                      likely_directions(), true});
}

Mode LinearTheory::short_wave_peak(const Wavevectors& wavevectors) const {
  if (!moment_.relation) {
    return {Outcome::failed};
  }
  // The branch lies where the small difference between the kinds' wave speeds, times k, matches the
  // coupling, which can be very far out.
  const double nearest = std::max(physical_radius_per_cm(), 0.01 * moment_.strength_per_cm);
  const double farthest = 500 * moment_.strength_per_cm;
  const double ratio = wavevectors.axes.size() == 1 ? 1.05 : 1.25;
  const int steps =
      farthest > nearest ? static_cast<int>(std::log(farthest / nearest) / std::log(ratio)) : 0;
  std::vector<Vector3> directions = wavevectors.spread_directions();
  if (wavevectors.axes.size() > 1) {
    directions.push_back(direction_of(wavevectors.project(center_per_cm_)));
  }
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
        const Mode mode = moment(k);
        if (mode.outcome == Outcome::failed) {
          return mode;
        }
        // The tail of the physical band falls at least like 1/k.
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

std::vector<OmittedTerm> omitted_terms(const Case& setup) {
  std::vector<OmittedTerm> terms;
  Case without_matter = setup;
  without_matter.matter.reset();
  if (const double rate = linear_rate_per_s(without_matter); rate > 0) {
    terms.push_back({"the vacuum term", rate});
  }
  return terms;
}

std::vector<std::string> theory_notes(const Case& setup) {
  std::vector<std::string> notes;
  if (coupling_cm2(setup) == 0) {
    notes.emplace_back("The case has no self-interaction, so it has no fast instability.");
  }
  for (const OmittedTerm& term : omitted_terms(setup)) {
    notes.push_back(
        fmt::format("Linear theory leaves out {} ({:.3g} /s), and any instability that it drives.",
                    term.name, term.rate_per_s));
  }
  for (int pair = 0; pair < pair_count(setup.flavors); ++pair) {
    if (std::ranges::any_of(lepton_distribution(setup, pair).lobes, [](const Lobe& lobe) {
          return norm(lobe.flux_factor) > narrowest_flux_factor;
        })) {
      notes.push_back(
          fmt::format("Multi-angle theory takes a species with a flux factor above {} for a beam.",
                      narrowest_flux_factor));
      break;
    }
  }
  return notes;
}

std::string why_no_moment_theory(const Case& setup) {
  return setup.moment.flux_limit == FluxLimit::components
             ? "the flux limit on components is nonlinear even for the smallest coherence"
             : "";
}

}  // namespace moa::theory
