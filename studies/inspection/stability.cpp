#include "studies/inspection/stability.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/base/axes.hpp"
#include "theory/branches.hpp"
#include "theory/subgrid/box_model.hpp"

namespace moa {
namespace {

using theory::LinearTheory;
using theory::Mode;
using theory::Outcome;
using theory::Wavevectors;

/// At a single wavevector, the short-wave branch is sought on the line through it.
Wavevectors short_wave_region(const Wavevectors& wavevectors) {
  if (!wavevectors.axes.empty()) {
    return wavevectors;
  }
  return norm(wavevectors.origin) > 0 ? Wavevectors::along(wavevectors.origin) : Wavevectors::all();
}

/// A maximum on a line can be a saddle in space, and a narrow band can lie between the samples. So
/// a search of several axes also takes in those of the lines that a user is likely to ask for.
void take_in_lines(const LinearTheory& linear, const Wavevectors& span, Mode& multi_angle,
                   MomentStability& moment) {
  std::vector<Vector3> lines;
  for (const Vector3& wanted : {span.axes[0], span.axes[1], span.axes.back(), multi_angle.k_per_cm,
                                span.project(linear.center_per_cm())}) {
    const Vector3 line = direction_of(wanted);
    const auto is_parallel = [&](const Vector3& other) {
      return std::abs(dot(line, other)) > 1 - 1e-9;
    };
    if (norm(wanted) > 0 && std::ranges::none_of(lines, is_parallel)) {
      lines.push_back(line);
    }
  }
  const auto keep_faster = [](Mode& best, const Mode& other) {
    if (best.outcome != Outcome::failed && other.unstable() &&
        other.growth_rate_per_s > (1 + 1e-5) * best.growth_rate_per_s) {
      best = other;
    }
  };
  for (const Vector3& line : lines) {
    // A shoulder is less than twice as fast as its multi-angle mode, so slower ones cannot matter.
    const double above_per_s =
        std::min(multi_angle.growth_rate_per_s, moment.fastest.growth_rate_per_s) / 2;
    const Wavevectors along = Wavevectors::along(line);
    const Mode on_line = linear.multi_angle_peak(along, above_per_s);
    keep_faster(multi_angle, on_line);
    Mode closed = linear.moment_peak(along, on_line);
    if (closed.growth_rate_per_s > moment.fastest.growth_rate_per_s) {
      theory::set_spurious_maximum_apart(linear, linear.multi_angle_peak(along), closed,
                                         moment.short_wave);
    }
    keep_faster(moment.fastest, closed);
  }
}

PairStability pair_report(const Case& setup, int pair, const Wavevectors& wavevectors) {
  const LinearTheory linear(setup, pair);
  const theory::Crossing& crossing = linear.crossing();
  PairStability report{theory::pair_name(setup.flavors, pair), crossing.exists, crossing.analytic,
                       crossing.depth()};
  report.multi_angle = {linear.multi_angle_peak(wavevectors)};
  MomentStability& moment = report.moment;
  moment = {{linear.moment_peak(wavevectors, report.multi_angle)},
            {linear.short_wave_peak(short_wave_region(wavevectors))},
            linear.closure()};
  if (wavevectors.axes.size() > 1) {
    take_in_lines(linear, wavevectors, report.multi_angle, moment);
  } else if (wavevectors.axes.size() == 1) {
    theory::set_spurious_maximum_apart(linear, report.multi_angle, moment.fastest,
                                       moment.short_wave);
  }
  moment.counterpart = theory::counterpart(linear, report.multi_angle, moment.fastest);
  moment.misses_instability = theory::misses_instability(moment.fastest, report.multi_angle);
  if (linear.scales().slow && !wavevectors.axes.empty()) {
    report.homogeneous = {linear.multi_angle({}), linear.moment({})};
  }
  if (report.multi_angle.outcome == Outcome::failed) {
    report.multi_angle.reason = "a root was counted but could not be located";
  } else if (report.multi_angle.outcome == Outcome::unresolved) {
    report.multi_angle.reason = fmt::format(
        "a crossing implies an instability, but none was found. It is slower than {:.2g} /s, or "
        "its band is narrower than the search",
        linear.slowest_growth_per_s());
  }
  if (!moment.fastest.known() || !moment.short_wave.known()) {
    moment.fastest.reason = "a root could not be located";
  }
  return report;
}

/// An answer that is missing could be the fastest, and one that is unresolved is still not stable.
std::pair<int, double> rank_of_mode(const Mode& mode) {
  constexpr std::array ascending{Outcome::stable, Outcome::unresolved, Outcome::unstable,
                                 Outcome::failed};
  return {std::ranges::find(ascending, mode.outcome) - ascending.begin(),
          mode.unstable() ? mode.growth_rate_per_s : 0};
}

PairStability over_all_pairs(const std::vector<PairStability>& pairs) {
  const auto fastest_by = [&](const auto& mode_of) {
    return std::ranges::max(pairs, {},
                            [&](const PairStability& pair) { return rank_of_mode(mode_of(pair)); });
  };
  const PairStability exact =
      fastest_by([](const PairStability& pair) { return pair.multi_angle; });
  const PairStability closed =
      fastest_by([](const PairStability& pair) { return pair.moment.fastest; });
  const PairStability spurious =
      fastest_by([](const PairStability& pair) { return pair.moment.short_wave; });
  PairStability all = std::ranges::max(pairs, {}, [](const PairStability& pair) {
    return std::pair(pair.crossing, pair.crossing_depth);
  });
  all.pair.clear();
  all.homogeneous.reset();
  all.multi_angle = exact.multi_angle;
  all.multi_angle.pair = exact.pair;
  all.moment = closed.moment;
  all.moment.fastest.pair = closed.pair;
  all.moment.counterpart = exact.moment.counterpart;
  all.moment.short_wave = spurious.moment.short_wave;
  all.moment.short_wave.pair = spurious.pair;
  return all;
}

std::vector<std::string> stability_notes(const Case& setup, const StabilityReport& report,
                                         const std::vector<std::string>& why_not_stationary) {
  const Mode& multi_angle = report.overall.multi_angle;
  const MomentStability& moment = report.overall.moment;
  std::vector<std::string> notes = theory::theory_notes(setup);
  for (const std::string& reason : why_not_stationary) {
    notes.push_back(fmt::format("These values may not describe a run, because {}.", reason));
  }
  if (report.box_survival && multi_angle.unstable() && (setup.has_collisions() || setup.vacuum)) {
    notes.emplace_back("The box estimate is that of fast modes alone.");
  }
  if (moment.closure != setup.moment.closure) {
    notes.push_back(
        fmt::format("The {} closure has no derivative at zero coherence, so {} stands in for it.",
                    setup.moment.closure, moment.closure));
  }
  if (const std::string why = theory::why_no_moment_theory(setup); !why.empty()) {
    notes.push_back(fmt::format(
        "The case's moment scheme has no linear theory: {}. These values are without it.", why));
  }
  if (!report.overall.crossing && multi_angle.outcome == Outcome::stable &&
      moment.fastest.unstable()) {
    notes.emplace_back("There is no crossing, so all growth of the moments is spurious.");
  }
  if (moment.misses_instability) {
    notes.emplace_back(
        "The closure misses the instability: no physical mode of it reaches a quarter of the "
        "multi-angle growth.");
  }
  if (!moment.counterpart) {
    notes.push_back(fmt::format("The two growth rates do not compare: {}.",
                                theory::off_branch_reason(multi_angle, moment.fastest)));
  }
  if (moment.short_wave.unstable()) {
    notes.emplace_back(
        "The short-wave branch is an artefact of the closure. A moment run that resolves it gets "
        "worse on a finer grid.");
  }
  return notes;
}

std::string describe_search(const Wavevectors& wavevectors) {
  if (wavevectors.axes.empty()) {
    return fmt::format("at k = ({:g}) /cm", fmt::join(wavevectors.origin, ", "));
  }
  return wavevectors.axes.size() == 1
             ? fmt::format("along ({:.3g})", fmt::join(wavevectors.axes[0], ", "))
             : "over all wavevectors";
}

/// Evenly over the physical bands of all pairs, and in growing steps out to the short waves.
std::vector<double> curve_positions(const std::vector<LinearTheory>& theories,
                                    const Vector3& direction) {
  constexpr int even_steps = 300;
  constexpr int growing_steps = 100;
  double reach = 0;
  for (const LinearTheory& linear : theories) {
    reach = std::max(
        reach, std::abs(dot(linear.center_per_cm(), direction)) + linear.physical_radius_per_cm());
  }
  std::vector<double> positions{0};
  for (int i = 1; i <= even_steps + growing_steps && reach > 0; ++i) {
    const double k =
        i <= even_steps ? reach * i / even_steps : reach * std::pow(1.04, i - even_steps);
    positions.insert(positions.end(), {-k, k});
  }
  std::ranges::sort(positions);
  return positions;
}

StabilityReport report_on_gas(const Case& setup, const Wavevectors& wavevectors) {
  StabilityReport report{setup.name, describe_search(wavevectors)};
  for (int pair = 0; pair < pair_count(setup.flavors); ++pair) {
    report.pairs.push_back(pair_report(setup, pair, wavevectors));
  }
  report.overall = over_all_pairs(report.pairs);
  const Mode& fastest = report.overall.multi_angle;
  const std::vector<std::string> reasons =
      theory::why_not_stationary(setup, fastest.known() ? fastest.growth_rate_per_s : 0);
  report.stationary = reasons.empty();
  // Without a crossing the estimate is 1, which says nothing of a slow or collisional instability.
  if (report.overall.crossing || !fastest.unstable()) {
    report.box_survival = theory::box_survival(setup);
  }
  report.notes = stability_notes(setup, report, reasons);
  return report;
}

}  // namespace

StabilityReport stability_report(const Case& setup, const Wavevectors& wavevectors) {
  if (!setup.is_structured_box()) {
    return report_on_gas(setup, wavevectors);
  }
  LocalTheory local = local_theory(setup, wavevectors);
  StabilityReport report = report_on_gas(local.fastest.value_or(setup), wavevectors);
  report.box_survival.reset();
  report.notes.insert(report.notes.begin(), local.note);
  report.local = std::move(local);
  return report;
}

bool StabilityReport::has_failed_search() const {
  return overall.multi_angle.outcome == Outcome::failed ||
         overall.moment.fastest.outcome == Outcome::failed ||
         overall.moment.short_wave.outcome == Outcome::failed;
}

std::string stability_curves(const Case& setup, const Wavevectors& wavevectors,
                             const StabilityReport& report) {
  std::vector<LinearTheory> theories;
  std::string csv = "k_per_cm,k_x_per_cm,k_y_per_cm,k_z_per_cm";
  for (int pair = 0; pair < pair_count(setup.flavors); ++pair) {
    theories.emplace_back(report.local.fastest ? *report.local.fastest : setup, pair);
    const std::string flavors = setup.flavors == 2 ? ""
                                                   : "_" + flavor_name(3, pair_row(pair)) +
                                                         flavor_name(3, pair_column(pair));
    for (const char* name : {"multi_angle", "moment"}) {
      csv += fmt::format(",{0}{1}_growth_rate_per_s,{0}{1}_frequency_per_s", name, flavors);
    }
  }
  Vector3 through = wavevectors.axes.size() == 1 ? wavevectors.axes[0] : wavevectors.origin;
  if (wavevectors.axes.size() > 1 && report.overall.multi_angle.unstable()) {
    through = report.overall.multi_angle.k_per_cm;
  }
  const Vector3 direction = direction_of(through);
  for (const double position : wavevectors.axes.empty() ? std::vector{norm(through)}
                                                        : curve_positions(theories, direction)) {
    const Vector3 k = wavevectors.nearest(position * direction);
    csv += fmt::format("\n{},{}", position, fmt::join(k, ","));
    for (const LinearTheory& linear : theories) {
      for (const Mode& mode : {linear.multi_angle(k), linear.moment(k)}) {
        csv += fmt::format(",{},{}", mode.known() ? fmt::to_string(mode.growth_rate_per_s) : "",
                           mode.unstable() ? fmt::to_string(mode.frequency_per_s) : "");
      }
    }
  }
  return csv + "\n";
}

}  // namespace moa
