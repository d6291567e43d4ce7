#include "simulation/setup/automatic_setup.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/base/constants.hpp"
#include "core/base/rounding.hpp"
#include "core/physics/directions.hpp"
#include "core/physics/rays.hpp"
#include "io/cases/case_io.hpp"
#include "methods/registry.hpp"
#include "simulation/setup/automatic_domain.hpp"
#include "simulation/setup/isotropic_tables.hpp"
#include "simulation/setup/orientation.hpp"
#include "theory/leading_mode.hpp"

namespace moa {
namespace {

constexpr std::string_view setup_heading = "Automatic set-up: ";

constexpr double decoherence_e_folds = 13;

/// How many times as long as planned a run may become, by the number of dimensions from 0. Much
/// later, the discrete directions themselves make the survival sink.
constexpr std::array<double, 4> longest_extension{8, 8, 8, 4};

/// Noise puts only a small part of its amplitude into the fastest mode.
double e_folds_to_saturation(double amplitude) {
  return 5 - std::log(std::clamp(amplitude, 1e-30, 1e-3));
}

/// Long enough for the slower method to saturate and settle, with enough samples in the faster
/// one's fit window. A lower perturbation than that of `leading` adds `delay_s`.
void choose_times(Case& setup, const LeadingMode& leading, const theory::Mode& moment_peak,
                  double delay_s) {
  const theory::Mode& peak = leading.mode;
  const double e_folds = e_folds_to_saturation(leading.amplitude);
  const double saturation_s = e_folds / peak.growth_rate_per_s;
  double end_s = automatic_end_s(leading.amplitude, peak.growth_rate_per_s);
  if (moment_peak.unstable()) {
    end_s = std::clamp(2 * e_folds / moment_peak.growth_rate_per_s, end_s, 2 * end_s);
  }
  std::optional<double>& decoherence_s = setup.metrics.decoherence_delay_s;
  decoherence_s = decoherence_s.value_or(two_digits(decoherence_e_folds / peak.growth_rate_per_s));
  end_s = std::clamp(1.5 * saturation_s + *decoherence_s, end_s, 2 * end_s);
  TimeOptions& time = setup.time;
  const int dimensions = make_grid(setup).dimensions();
  if (!time.sample_every_s) {
    // A sample ends a step, so in a costly box the samples are as few as the fit allows.
    const double e_folds_apart = uses_high_order_cells(setup) && dimensions > 1 ? 0.5 : 0.25;
    const double fastest_per_s = std::max(peak.growth_rate_per_s, moment_peak.growth_rate_per_s);
    time.sample_every_s = two_digits(std::max(e_folds_apart / fastest_per_s, end_s / 5000));
  }
  // A run that goes on from a whole number of samples equals one that went straight through.
  const double samples = std::ceil((delay_s + end_s) / *time.sample_every_s);
  time.end_s = rounded_to_digits(samples * *time.sample_every_s, 12);
  time.latest_end_s = time.latest_end_s.value_or(longest_extension.at(dimensions) * *time.end_s);
}

/// The usual number of samples would leave too few in the fit window of a very long run.
void choose_samples_of_long_run(TimeOptions& time, double growth_rate_per_s) {
  const double half_e_fold_s = 0.5 / growth_rate_per_s;
  if (!time.sample_every_s && time.end_s.value() > default_samples * half_e_fold_s) {
    time.sample_every_s = two_digits(std::max(half_e_fold_s, *time.end_s / 20000));
  }
}

std::string describe_forecast(const Case& setup, const Forecast& forecast) {
  if (forecast.peak.growth_rate_per_s > 0) {
    return fmt::format(
        "the {} mode{} grows at {:.3g} /s at |k| = {:.3g} /cm{}.",
        setup.perturbation.kind == PerturbationKind::mode ? "seeded" : "fastest",
        setup.flavors == 2 ? "" : ", of flavors " + theory::pair_name(3, forecast.pair) + ",",
        forecast.peak.growth_rate_per_s, norm(forecast.peak.k_per_cm),
        forecast.peak.known() ? "" : ", though a root search failed elsewhere");
  }
  if (forecast.peak.outcome == theory::Outcome::failed) {
    return "the root search failed, so the case may be unstable, and the choices are a guess.";
  }
  if (forecast.linear.scales().slow) {
    return fmt::format("no mode of this domain was found to grow faster than {:.2g} /s.",
                       forecast.linear.slowest_growth_per_s());
  }
  return forecast.linear.crossing().exists
             ? fmt::format(
                   "the case has a crossing, but no mode of this domain was found to grow "
                   "faster than {:.2g} /s.",
                   forecast.linear.slowest_growth_per_s())
             : "the case has no crossing, so it is stable to fast modes.";
}

/// Whether one cell shows the case's growth, and the user has asked for no more. Fast modes always
/// get a box, since their final state needs one.
bool one_cell_serves(const Case& setup, const Forecast& forecast, const theory::Mode& homogeneous) {
  const PerturbationOptions& seed = setup.perturbation;
  const bool only_homogeneous_seed = setup.vacuum && seed.amplitude == 0;
  const bool homogeneous_is_fastest =
      seed.kind == PerturbationKind::random && !forecast.linear.crossing().exists &&
      homogeneous.growth_rate_per_s > 0.97 * forecast.peak.growth_rate_per_s;
  return setup.domain.cells.empty() && setup.domain.length_cm.empty() &&
         setup.domain.dimensions == 1 && setup.domain.scale == 1 &&
         (only_homogeneous_seed || homogeneous_is_fastest);
}

/// Whether the fastest mode of a collisional gas is one of the flux, which one cell can show if the
/// metrics watch the flux. In a box they would see it only faintly, behind slower modes of N.
bool is_fastest_in_flux(const Case& setup, const Forecast& forecast,
                        const theory::Mode& homogeneous) {
  return uses_high_order_cells(setup) && setup.has_collisions() && !setup.vacuum &&
         !one_cell_serves(setup, forecast, homogeneous) &&
         one_cell_serves(setup, forecast, forecast.linear.multi_angle({}));
}

/// In a beamed gas, neutrinos and antineutrinos nearly cancel in G but not in their noise. Noise of
/// the usual size would cut the linear phase short, and leave slower modes in the fit of its rate.
bool needs_less_noise(const Case& setup, const Forecast& forecast) {
  const PerturbationOptions& seed = setup.perturbation;
  return seed.automatic_amplitude && seed.kind == PerturbationKind::random && !setup.time.end_s &&
         !setup.vacuum && forecast.linear.crossing().exists && beam_axis(setup);
}

/// All methods choose, whichever will run, so that a resolved case serves any of them.
std::string let_methods_choose(Case& setup, const Forecast* forecast, const theory::Mode& mode) {
  std::string remarks;
  for (const Method& method : all_methods()) {
    if (method.choose_options != nullptr) {
      remarks += method.choose_options(setup, forecast, mode);
    }
  }
  return remarks;
}

/// Returns sentences on the choices.
std::string set_up_unstable(Case& setup, const Forecast& forecast,
                            const theory::Wavevectors& wavevectors) {
  const theory::LinearTheory symmetric = homogeneous_theory(setup, forecast.pair);
  const theory::Mode homogeneous = symmetric.multi_angle({});
  LeadingMode leading = leading_mode(setup, forecast.pair, forecast.peak, homogeneous);
  theory::Mode shown = forecast.peak;  // the fastest mode that the grid will hold
  theory::Mode moment_peak;
  double delay_s = 0;
  std::string remarks;
  const bool in_flux = is_fastest_in_flux(setup, forecast, homogeneous);
  if (in_flux || one_cell_serves(setup, forecast, homogeneous)) {
    setup.domain.cells = {1};
    setup.domain.length_cm = {two_digits(1 / forecast.linear.scales().typical_per_cm)};
    shown = forecast.linear.multi_angle({});
    moment_peak = (in_flux ? forecast.linear : symmetric).moment({});
    remarks = " One cell shows that growth: set domain.cells to get a box.";
    if (in_flux) {
      setup.perturbation.in_flux = true;
      remarks += " Its coherence lies in the flux, so the metrics watch F_ex.";
    }
  } else {
    moment_peak = forecast.linear.moment_peak(wavevectors, forecast.peak);
    remarks = choose_domain_for_band(setup, forecast, moment_peak);
    if (uses_high_order_cells(setup) && is_hidden_in_line(setup, forecast.pair, forecast.peak)) {
      setup.perturbation.in_flux = true;
      remarks +=
          " The box's fastest mode has its coherence in the flux, so the metrics watch F_ex.";
    }
    if (needs_less_noise(setup, forecast)) {
      constexpr double low_amplitude = 1e-11;
      delay_s =
          std::log(setup.perturbation.amplitude / low_amplitude) / forecast.peak.growth_rate_per_s;
      setup.perturbation.amplitude = low_amplitude;
      remarks += " The perturbation is small, so that this mode has time to outgrow slower ones.";
    }
  }
  remarks += let_methods_choose(setup, &forecast, shown);
  if (!leading.mode.unstable()) {
    leading = {forecast.peak, setup.perturbation.amplitude};
  } else if (leading.by_vacuum) {
    remarks += fmt::format(" The vacuum term seeds the homogeneous mode, which grows at {:.3g} /s.",
                           homogeneous.growth_rate_per_s);
  }
  if (!setup.time.end_s) {
    choose_times(setup, leading, moment_peak, delay_s);
    remarks += fmt::format(" A run that has not settled goes on, at most until {:.2g} s.",
                           *setup.time.latest_end_s);
  } else if (setup.perturbation.automatic_amplitude) {
    choose_samples_of_long_run(setup.time, leading.mode.growth_rate_per_s);
  }
  return remarks;
}

/// Returns sentences on the choices.
std::string set_up_stable(Case& setup, const Forecast& forecast) {
  // The total density bounds every rate, and is above zero even where G vanishes.
  const double unit_cm = 1 / std::max(theory::coupling_cm2(setup) * setup.density_scale_per_cm3(),
                                      forecast.linear.crossing().strength_per_cm());
  std::string remarks = choose_cube(setup, two_digits(12 * unit_cm), unit_cm / 2);
  if (!setup.time.end_s) {
    setup.time.end_s = two_digits(50 * unit_cm / constants::light_speed_cm_per_s);
    setup.time.sample_every_s = setup.time.sample_every_s.value_or(*setup.time.end_s / 100);
    remarks += " The run is short.";
  }
  return remarks;
}

std::vector<std::string> open_keys(const Case& setup) {
  std::vector<std::string> keys;
  for (const auto& [key, open] :
       {std::pair{"domain.length_cm", setup.domain.length_cm.empty()},
        {"domain.cells", setup.domain.cells.empty()},
        {"domain.carrier_per_cm", setup.domain.automatic_carrier},
        {"pic.directions", setup.pic.automatic_directions},
        {"pic.precision", setup.pic.automatic_precision},
        {"perturbation.amplitude", setup.perturbation.automatic_amplitude},
        {"time.end_s", !setup.time.end_s}}) {
    if (open) {
      keys.emplace_back(key);
    }
  }
  return keys;
}

/// Turns what is still "auto", for want of a growing mode, into numbers.
void settle_automatic_keys(Case& setup) {
  let_methods_choose(setup, nullptr, {});
  setup.domain.automatic_carrier = false;
  setup.perturbation.automatic_amplitude = false;
}

}  // namespace

double automatic_end_s(double amplitude, double growth_rate_per_s) {
  return 3 * (e_folds_to_saturation(amplitude) / growth_rate_per_s);
}

Case set_up_from_theory(Case setup) {
  const std::vector<std::string> chosen = open_keys(setup);
  if (chosen.empty()) {
    return setup;
  }
  if (theory::coupling_cm2(setup) == 0 || setup.is_structured_box()) {
    settle_automatic_keys(setup);
    check_rules(setup);
    return setup;
  }
  std::string remarks = smooth_isotropic_tables(setup);
  remarks += turn_to_suit_box(setup);
  const theory::Wavevectors wavevectors = planned_wavevectors(setup);
  const Forecast forecast = forecast_fastest(setup, wavevectors);
  remarks += forecast.peak.growth_rate_per_s > 0 ? set_up_unstable(setup, forecast, wavevectors)
                                                 : set_up_stable(setup, forecast);
  settle_automatic_keys(setup);
  if (uses_high_order_cells(setup) && std::ranges::count(chosen, "domain.cells") > 0) {
    remarks +=
        " To change the cells, edit the resolved case: giving domain.cells here turns off the "
        "high-order defaults.";
  }
  for (const std::string& reason :
       theory::why_not_stationary(setup, forecast.peak.growth_rate_per_s)) {
    remarks += fmt::format(" The choices may not suit the case, because {}.", reason);
  }
  setup.description =
      setup.description.substr(0, setup.description.size() - automatic_setup_note(setup).size());
  if (!setup.description.empty() && setup.description.back() != ' ') {
    setup.description += ' ';
  }
  setup.description +=
      fmt::format("{}linear theory chose {}: {}{}", setup_heading, fmt::join(chosen, ", "),
                  describe_forecast(setup, forecast), remarks);
  check_rules(setup);
  return setup;
}

std::string advice_on_cells(const Case& setup) {
  const bool chosen = automatic_setup_note(setup).find("giving domain.cells") != std::string::npos;
  return chosen ? "domain.cells in the resolved case" : "domain.cells";
}

std::string advice_on_directions(const Case& setup) {
  if (!has_table_of_directions(setup)) {
    return "pic.directions";
  }
  return lays_out_directions(setup) ? "pic.directions and the number of the table's directions"
                                    : "the number of the table's directions";
}

std::string note_on_line(const Case& setup) {
  const bool is_across = automatic_setup_note(setup).find("lies across it") != std::string::npos;
  return is_across && make_grid(setup).dimensions() == 1
             ? "the box lies along the axis of the crossing, and the gas has a faster mode across "
               "it"
             : "";
}

std::string automatic_setup_note(const Case& setup) {
  const std::size_t start = setup.description.rfind(setup_heading);
  return start == std::string::npos ? "" : setup.description.substr(start);
}

}  // namespace moa
