// The report of `moa stability` as JSON and as text.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/text_table.hpp"
#include "studies/inspection/stability.hpp"
#include "studies/store/result_json.hpp"

namespace moa {

void fields(JsonFields& f, FastestMode& mode) {
  theory::fields(f, mode);
  f.if_any("reason", mode.reason);
  f.if_any("pair", mode.pair);
}

void fields(JsonFields& f, MomentStability& moment) {
  fields(f, moment.fastest);
  f.always("closure", moment.closure);
  f.always("misses_instability", moment.misses_instability);
  f.derived("on_other_branch", !moment.counterpart);
  f.derived("short_wave_instability", known_to_grow(moment.short_wave));
  f.always("short_wave", moment.short_wave);
}

void fields(JsonFields& f, PairStability& pair) {
  const auto both_theories = [](JsonFields& to, auto& multi_angle, auto& moment) {
    to.always("multi_angle", multi_angle);
    to.always("moment", moment);
  };
  f.if_any("pair", pair.pair);
  f.always("crossing", pair.crossing);
  f.derived("crossing_test", pair.analytic_test ? "analytic" : "numerical");
  f.always("crossing_depth", pair.crossing_depth);
  both_theories(f, pair.multi_angle, pair.moment);
  if (auto& modes = pair.homogeneous) {
    f.group("homogeneous",
            [&](JsonFields& group) { both_theories(group, modes->front(), modes->back()); });
  }
}

void fields(JsonFields& f, StabilityReport& report) {
  f.derived("format", result_format);
  f.always("case", report.name);
  fields(f, report.overall);
  f.always("stationary", report.stationary);
  f.always("box_survival", report.box_survival);
  f.always("search", report.search);
  f.always("notes", report.notes);
  f.always("pairs", report.pairs);
  f.if_any("profile", report.local.places);
}

namespace {

TextRow mode_row(const std::string& label, const theory::Mode& mode) {
  if (!mode.unstable()) {
    return {label, name_of_enum(mode.outcome)};
  }
  // A component below this share of |k| is the search's own error.
  constexpr double smallest_shown = 5e-4;
  Vector3 shown = mode.k_per_cm;
  for (double& component : shown) {
    component = std::abs(component) < smallest_shown * norm(mode.k_per_cm) ? 0 : component;
  }
  return {label, fmt::format("{:.3e}", mode.growth_rate_per_s),
          fmt::format("{:.3g}", norm(mode.k_per_cm)),
          fmt::format("({:.3g})", fmt::join(shown, ", "))};
}

std::string format_pair(const PairStability& pair) {
  std::string text = fmt::format("Flavors {}: {} ({} test)", pair.pair,
                                 pair.crossing ? "a crossing" : "no crossing",
                                 pair.analytic_test ? "analytic" : "numerical");
  if (pair.crossing) {
    text += fmt::format(", of depth {:.3g}", pair.crossing_depth);
  }
  std::vector<TextRow> rows{{"", "growth rate (1/s)", "|k| (1/cm)", "k (1/cm)"}};
  std::string missing;
  const auto add_theory = [&](int index, const std::string& key, const std::string& label,
                              const FastestMode& mode) {
    rows.push_back(mode_row(label, mode));
    if (pair.homogeneous) {
      rows.push_back(mode_row("  homogeneous", pair.homogeneous->at(index)));
    }
    if (!mode.reason.empty()) {
      missing += fmt::format("Missing value ({}): {}.\n", key, mode.reason);
    }
  };
  add_theory(0, "multi_angle", "Multi-angle", pair.multi_angle);
  add_theory(1, "moment", "Moments, " + pair.moment.closure, pair.moment.fastest);
  rows.push_back(mode_row("  spurious short waves", pair.moment.short_wave));
  return text + "\n" + align_columns(rows) + missing + "\n";
}

std::string format_places(const std::vector<LocalMode>& places) {
  std::vector<TextRow> rows{{"Place (cm)", "crossing depth", "growth rate (1/s)", "|k| (1/cm)"}};
  for (const LocalMode& place : places) {
    TextRow& row = rows.emplace_back(
        mode_row(fmt::format("({:.4g})", fmt::join(place.position_cm, ", ")), place.mode));
    row.insert(row.begin() + 1, place.crossing ? fmt::format("{:.3g}", place.crossing_depth) : "-");
    row.resize(std::min(row.size(), rows.front().size()));
  }
  return places.empty() ? ""
                        : "Multi-angle theory along the profile\n" + align_columns(rows) + "\n";
}

}  // namespace

Json to_json(const StabilityReport& report) { return json_of(report); }

std::string format_stability(const StabilityReport& report) {
  std::string text =
      fmt::format("{}: the fastest modes {}\n\n", printable(report.name), report.search);
  for (const PairStability& pair : report.pairs) {
    text += format_pair(pair);
  }
  text += format_places(report.local.places);
  if (!report.local.note.empty()) {
    return text + lines_after("Note: ", report.notes);
  }
  text += "Box estimate of the final N_ee/N_ee(0): ";
  text += report.box_survival
              ? fmt::format("{:.3f}\n", *report.box_survival)
              : "none. It needs a fast instability, electron neutrinos, and the same lepton number "
                "in each heavy flavor\n";
  return text + lines_after("Note: ", report.notes);
}

}  // namespace moa
