#include "simulation/setup/orientation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/base/axes.hpp"
#include "core/physics/directions.hpp"
#include "io/cases/case_io.hpp"
#include "simulation/setup/automatic_domain.hpp"
#include "theory/forecast.hpp"
#include "theory/line_share.hpp"

namespace moa {
namespace {

void turn_species(Species& species, const Axes& frame) {
  const auto turned = [&](const Vector3& vector) {
    return clamped_components(frame.components(vector));
  };
  species.flux_factor = turned(species.flux_factor);
  if (!species.shape) {
    return;
  }
  species.shape->stated_flux_factor.reset();
  if (!species.shape->discrete()) {
    species.shape->axis = turned(species.shape->axis);
    return;
  }
  for (std::vector<double>& row : species.shape->rows) {
    std::ranges::copy(turned({row[0], row[1], row[2]}), row.begin());
  }
}

/// Makes `axis` the new z. Returns a sentence that says so, and why.
std::string turn_to_z(Case& setup, const Vector3& axis, std::string_view purpose) {
  const Axes frame(axis);
  setup.turned_axes = frame;
  bool has_shapes = false;
  for (EnergyGroup& group : setup.groups) {
    for (auto& kind : group.species) {
      for (Species& species : kind) {
        turn_species(species, frame);
        has_shapes = has_shapes || species.shape;
      }
    }
  }
  // The flux of a shape must be what reading the resolved case makes of it, to the last bit.
  if (has_shapes) {
    setup.groups = case_from_text(case_text(setup), setup.file).groups;
  }
  return fmt::format(
      " The case was turned so that {} along z: the new x and z axes are ({:.4f}) and ({:.4f}) of "
      "the given ones.",
      purpose, fmt::join(frame.x, ", "), fmt::join(frame.z, ", "));
}

/// A box whose axis sees less of the crossing than this ends far from the gas's own final state.
constexpr double least_fair_share = 0.5;

/// Lines that may see more of the crossing than that of the fastest mode does.
std::vector<Vector3> other_lines(const theory::LeptonDistribution& g,
                                 const theory::Crossing& crossing) {
  std::vector<Vector3> lines{{0, 0, 1},
                             crossing.small_side_velocity - crossing.large_side_velocity};
  for (const theory::Lobe& lobe : g.lobes) {
    lines.push_back(lobe.profile.axis());
  }
  return lines;
}

struct BoxLine {
  Vector3 direction;
  double share;
};

/// None if the line of the fastest mode serves, or if no other that grows serves much better.
std::optional<BoxLine> better_line(const theory::LeptonDistribution& g, const Forecast& fastest,
                                   double share_of_fastest) {
  constexpr double least_gain = 0.2;
  constexpr double slowest_share = 0.25;
  if (share_of_fastest + least_gain >= 1) {
    return std::nullopt;
  }
  BoxLine best{{}, 0};
  for (const Vector3& line : other_lines(g, fastest.linear.crossing())) {
    // Of lines that serve alike, the first spares the case a turn.
    if (const double share = theory::crossing_share_along(g, line); share > best.share + 0.01) {
      best = {direction_of(line), share};
    }
  }
  const bool serves = best.share > share_of_fastest + least_gain &&
                      fastest.linear.multi_angle_peak(theory::Wavevectors::along(best.direction))
                              .growth_rate_per_s > slowest_share * fastest.peak.growth_rate_per_s;
  return serves ? std::optional(best) : std::nullopt;
}

/// For a one-dimensional box.
std::string turn_to_best_line(Case& setup, const theory::Wavevectors& along_z) {
  const Forecast fastest = forecast_fastest(setup, theory::Wavevectors::all());
  const theory::Mode& peak = fastest.peak;
  const bool lies_along_z = peak.growth_rate_per_s <=
                            (1 + 1e-5) * forecast_fastest(setup, along_z).peak.growth_rate_per_s;
  if (peak.unstable() && fastest.linear.crossing().exists) {
    const theory::LeptonDistribution g = theory::lepton_distribution(setup, fastest.pair);
    const double share =
        theory::crossing_share_along(g, lies_along_z ? Vector3{0, 0, 1} : peak.k_per_cm);
    if (const std::optional<BoxLine> line = better_line(g, fastest, share)) {
      const bool turns = std::abs(line->direction[2]) < 1 - 1e-6;
      return fmt::format(
          " That is along the box. The gas's own fastest mode, of {:.3g} /s, lies across it, but a "
          "box along that mode would see only {:.0f}% of the crossing, and give the wrong final "
          "state. With domain.dimensions 2 the box holds both.{}",
          peak.growth_rate_per_s, 100 * share,
          turns ? turn_to_z(setup, line->direction, "its crossing lies") : "");
    }
  }
  return lies_along_z ? "" : turn_to_z(setup, peak.k_per_cm, "this mode lies");
}

}  // namespace

std::string turn_to_suit_box(Case& setup) {
  const theory::Wavevectors planned = planned_wavevectors(setup);
  if (!setup.domain.length_cm.empty() || setup.domain.carrier_per_cm != Vector3{} ||
      setup.pic.direction_set == DirectionSet::axisymmetric) {
    return "";
  }
  if (planned.axes.size() > 1 && uses_high_order_cells(setup)) {
    // The band of a beamed gas is long along the beam and thin across it, and so are the cells.
    const std::optional<Vector3> beam = beam_axis(setup);
    return beam && std::abs((*beam)[2]) < 1 - 1e-6 ? turn_to_z(setup, *beam, "its gas streams")
                                                   : "";
  }
  return planned.axes == std::vector<Vector3>{{0, 0, 1}} ? turn_to_best_line(setup, planned) : "";
}

bool is_hidden_in_line(const Case& setup, int pair, const theory::Mode& fastest) {
  return planned_span(setup.domain).axes == std::vector<Vector3>{{0, 0, 1}} &&
         setup.perturbation.kind == PerturbationKind::random && !setup.perturbation.in_flux &&
         winds_around_axis(setup, pair, fastest);
}

std::string line_warning(const CaseTheory& run) {
  const Case& setup = *run.setup;
  const theory::Wavevectors span = planned_span(setup.domain);
  if (span.axes.size() != 1 || !run.linear.crossing().exists || !run.leading.mode.unstable()) {
    return "";
  }
  const double share =
      theory::crossing_share_along(theory::lepton_distribution(setup, run.pair), span.axes[0]);
  return share >= least_fair_share
             ? ""
             : fmt::format(
                   "A one-dimensional box cannot stand for this gas: its axis sees only {:.0f}% of "
                   "the crossing, so the run converts too little. Give the box two or three "
                   "dimensions.",
                   100 * share);
}

}  // namespace moa
