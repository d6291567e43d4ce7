#include "comparison/automatic_setup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numbers>

#include "core/axes.hpp"
#include "core/case_io.hpp"
#include "core/constants.hpp"
#include "leading_mode.hpp"

namespace moa {
namespace {

constexpr std::string_view setup_heading = "Automatic set-up: ";
constexpr double full_turn = 2 * std::numbers::pi;

/// By the number of dimensions, from 1.
constexpr std::array<double, 3> cells_in_a_wave{20, 16, 12};
constexpr std::array<double, 3> most_automatic_cells{1024, 128, 64};

/// Which axes will have more than one cell.
std::array<bool, 3> planned_axes(const Domain& domain) {
  std::array<bool, 3> active{};
  for (int axis = 0; axis < 3; ++axis) {
    active[axis] = domain.cells.size() == 3 ? domain.cells[axis] > 1
                                            : axis >= 3 - domain.dimensions &&
                                                  (domain.cells.empty() || domain.cells[0] > 1);
  }
  return active;
}

theory::Wavevectors planned_wavevectors(const Case& setup) {
  if (setup.vacuum && setup.perturbation.amplitude == 0) {
    return theory::Wavevectors::only({});
  }
  if (setup.perturbation.kind == PerturbationKind::mode) {
    return theory::Wavevectors::only(setup.perturbation.k_per_cm);
  }
  if (!setup.domain.cells.empty() && !setup.domain.length_cm.empty()) {
    return theory::Wavevectors::modes_of(make_grid(setup));
  }
  theory::Wavevectors span;
  for (int axis = 0; axis < 3; ++axis) {
    if (planned_axes(setup.domain)[axis]) {
      span.axes.push_back(theory::Wavevectors::all().axes[axis]);
    }
  }
  return span;
}

/// The flavor pair with the fastest mode, and what the two theories say of it.
struct Forecast {
  theory::LinearTheory linear;
  int pair = 0;
  theory::Mode peak;
};

Forecast forecast_fastest(const Case& setup, const theory::Wavevectors& wavevectors) {
  const auto forecast = [&](int pair) {
    Forecast result{theory::LinearTheory(setup, pair, theory::symmetry_of_directions(setup)), pair};
    result.peak = result.linear.multi_angle_peak(wavevectors);
    return result;
  };
  Forecast best = forecast(0);
  for (int pair = 1; pair < pair_count(setup.flavors); ++pair) {
    if (Forecast other = forecast(pair);
        other.peak.growth_rate_per_s > 1.001 * best.peak.growth_rate_per_s) {
      best = std::move(other);
    }
  }
  return best;
}

void turn_species(Species& species, const Axes& frame) {
  const auto turned = [&](const Vector3& vector) {
    Vector3 components = frame.components(vector);
    for (double& component : components) {
      component = std::clamp(component, -1.0, 1.0);
    }
    return components;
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

/// Returns a sentence if it turned the case.
std::string turn_fastest_mode_to_z(Case& setup) {
  const theory::Wavevectors line = planned_wavevectors(setup);
  if (!setup.domain.length_cm.empty() || line.axes != std::vector<Vector3>{{0, 0, 1}} ||
      setup.pic.direction_set == DirectionSet::axisymmetric) {
    return "";
  }
  const theory::Mode peak = forecast_fastest(setup, theory::Wavevectors::all()).peak;
  if (peak.growth_rate_per_s <= (1 + 1e-5) * forecast_fastest(setup, line).peak.growth_rate_per_s) {
    return "";
  }
  const Axes frame(peak.k_per_cm);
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
    setup = case_from_json(case_to_json(setup), setup.file);
  }
  return fmt::format(
      " The case was turned so that this mode lies along z: the new x and z axes are ({:.4f}) and "
      "({:.4f}) of the given ones.",
      fmt::join(frame.x, ", "), fmt::join(frame.z, ", "));
}

/// The width of the band around the peak, along its wavevector, with at least half of its growth.
double band_width_per_cm(const Forecast& forecast) {
  const Vector3 direction = direction_of(forecast.peak.k_per_cm);
  const double limit = forecast.linear.physical_radius_per_cm();
  double width = 0;
  for (const double sign : {-1.0, 1.0}) {
    const auto in_band = [&](double offset) {
      return forecast.linear.multi_angle(forecast.peak.k_per_cm + (sign * offset) * direction)
                 .growth_rate_per_s > forecast.peak.growth_rate_per_s / 2;
    };
    double offset = 1e-3 * limit;
    while (offset < limit && in_band(offset)) {
      offset *= 1.15;
    }
    width += offset;
  }
  return width;
}

struct BoxScales {
  double length_cm;
  double spacing_cm;
};

/// A box of whole waves of the fastest mode, with about five modes in its band. The cells resolve
/// the whole band, the moments' peak and the self-interaction's own length.
BoxScales scales_for(const Forecast& forecast, const theory::Mode& moment_peak, int dimensions) {
  const double k = norm(forecast.peak.k_per_cm);
  const double width = band_width_per_cm(forecast);
  const double highest_k = std::max(k + width / 4, norm(moment_peak.k_per_cm));
  double spacing = std::min(full_turn / highest_k / cells_in_a_wave.at(dimensions - 1),
                            0.6 / forecast.linear.scales().typical_per_cm);
  // Deposit and gather weaken the coupling by (k Δ)²/4, which moves the band by that share of its
  // distance from the centre. A narrow band must not move off the mode.
  const double distance = norm(forecast.peak.k_per_cm - forecast.linear.center_per_cm());
  if (k * distance > 0) {
    spacing = std::min(spacing, 2 / k * std::sqrt(0.05 * width / distance));
  }
  const double wanted = std::min(full_turn / std::min(width / 5, std::max(k / 3, width / 12)),
                                 most_automatic_cells.at(dimensions - 1) * spacing);
  const double waves = std::round(wanted * k / full_turn);
  return {waves >= 1 ? waves * full_turn / k : wanted, spacing};
}

/// Returns a sentence if the cells had to be coarser than wanted.
std::string choose_domain(Case& setup, const BoxScales& scales, int dimensions) {
  Domain& domain = setup.domain;
  const double most = most_automatic_cells.at(dimensions - 1);
  if (domain.length_cm.empty()) {
    const Vector3& k = setup.perturbation.k_per_cm;
    domain.length_cm = {scales.length_cm};
    if (setup.perturbation.kind == PerturbationKind::mode && norm(k) > 0) {
      // Two waves, so that the half box holds the mode too.
      domain.length_cm.clear();
      for (const double component : k) {
        domain.length_cm.push_back(2 * full_turn /
                                   (component != 0 ? std::abs(component) : norm(k)));
      }
    }
  }
  if (!domain.cells.empty()) {
    return "";
  }
  const double longest_cm = *std::max_element(
      domain.length_cm.end() - std::min<std::ptrdiff_t>(dimensions, std::ssize(domain.length_cm)),
      domain.length_cm.end());
  const double wanted = std::max(32.0, 16 * std::ceil(longest_cm / scales.spacing_cm / 16));
  domain.cells = {static_cast<int>(std::min(wanted, most))};
  return wanted <= 1.25 * most
             ? ""
             : fmt::format(
                   " That needs {:.0f} cells along an axis, but no more than {:.0f} are "
                   "chosen unasked: set domain.cells.",
                   wanted, most);
}

double two_digits(double value) { return std::stod(fmt::format("{:.1e}", value)); }

/// Long enough for the slower method to saturate and settle, with a dozen samples in the faster
/// one's fit window.
void choose_times(Case& setup, const LeadingMode& leading, const theory::Mode& moment_peak) {
  const theory::Mode& peak = leading.mode;
  // Noise puts only a small part of its amplitude into the fastest mode.
  const double e_folds = 5 - std::log(std::clamp(leading.amplitude, 1e-30, 1e-3));
  const double saturation_s = e_folds / peak.growth_rate_per_s;
  double end_s = 3 * saturation_s;
  if (moment_peak.unstable()) {
    end_s = std::clamp(2 * e_folds / moment_peak.growth_rate_per_s, end_s, 2 * end_s);
  }
  end_s = std::clamp(1.5 * saturation_s + setup.metrics.decoherence_delay_s, end_s, 2 * end_s);
  setup.time.end_s = two_digits(end_s);
  const double fastest_per_s = std::max(peak.growth_rate_per_s, moment_peak.growth_rate_per_s);
  if (!setup.time.sample_every_s) {
    setup.time.sample_every_s = two_digits(std::max(0.25 / fastest_per_s, end_s / 5000));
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

/// Returns sentences on the choices.
std::string set_up_unstable(Case& setup, const Forecast& forecast,
                            const theory::Wavevectors& wavevectors, int dimensions) {
  const theory::LinearTheory symmetric = homogeneous_theory(setup, forecast.pair);
  const theory::Mode homogeneous = symmetric.multi_angle({});
  LeadingMode leading = leading_mode(setup, forecast.pair, forecast.peak, homogeneous);
  theory::Mode moment_peak = forecast.linear.moment_peak(wavevectors);
  std::string remarks;
  if (one_cell_serves(setup, forecast, homogeneous)) {
    setup.domain.cells = {1};
    setup.domain.length_cm = {two_digits(1 / forecast.linear.scales().typical_per_cm)};
    moment_peak = symmetric.moment({});
    remarks = " One cell shows that growth: set domain.cells to get a box.";
  } else {
    remarks = choose_domain(setup, scales_for(forecast, moment_peak, dimensions), dimensions);
  }
  if (!leading.mode.unstable()) {
    leading = {forecast.peak, setup.perturbation.amplitude};
  } else if (leading.by_vacuum) {
    remarks += fmt::format(" The vacuum term seeds the homogeneous mode, which grows at {:.3g} /s.",
                           homogeneous.growth_rate_per_s);
  }
  if (!setup.time.end_s) {
    choose_times(setup, leading, moment_peak);
  }
  return remarks;
}

}  // namespace

Case set_up_from_theory(Case setup) {
  std::vector<std::string> chosen;
  for (const auto& [key, missing] : {std::pair{"domain.length_cm", setup.domain.length_cm.empty()},
                                     {"domain.cells", setup.domain.cells.empty()},
                                     {"time.end_s", !setup.time.end_s}}) {
    if (missing) {
      chosen.emplace_back(key);
    }
  }
  if (chosen.empty() || theory::coupling_cm2(setup) == 0) {
    return setup;
  }
  std::string remarks = turn_fastest_mode_to_z(setup);
  const theory::Wavevectors wavevectors = planned_wavevectors(setup);
  const Forecast forecast = forecast_fastest(setup, wavevectors);
  const int dimensions =
      std::max(1, static_cast<int>(std::ranges::count(planned_axes(setup.domain), true)));
  if (forecast.peak.growth_rate_per_s > 0) {
    remarks += set_up_unstable(setup, forecast, wavevectors, dimensions);
  } else {
    // The total density bounds every rate, and is above zero even where G vanishes.
    const double unit_cm = 1 / std::max(theory::coupling_cm2(setup) * setup.density_scale_per_cm3(),
                                        forecast.linear.crossing().strength_per_cm());
    remarks += choose_domain(setup, {two_digits(12 * unit_cm), unit_cm / 2}, dimensions);
    if (!setup.time.end_s) {
      setup.time.end_s = two_digits(50 * unit_cm / constants::light_speed_cm_per_s);
      setup.time.sample_every_s = setup.time.sample_every_s.value_or(*setup.time.end_s / 100);
      remarks += " The run is short.";
    }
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

std::string automatic_setup_note(const Case& setup) {
  const std::size_t start = setup.description.rfind(setup_heading);
  return start == std::string::npos ? "" : setup.description.substr(start);
}

}  // namespace moa
