#include "comparison/metrics/measurement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "comparison/metrics/final_state.hpp"
#include "comparison/metrics/rise.hpp"
#include "comparison/metrics/settling.hpp"
#include "comparison/metrics/transport_metrics.hpp"
#include "core/base/statistics.hpp"
#include "core/physics/hamiltonian.hpp"
#include "core/problem/moving_frame.hpp"
#include "simulation/sampling/face_columns.hpp"
#include "simulation/sampling/sampler.hpp"

namespace moa {
namespace {

void add_growth(const Rise& rise, const Signals& signals, const Spectra& spectra,
                Measurement& metrics) {
  if (!rise.fit) {
    metrics.null_reasons[Metric::growth_rate] = rise.no_fit_reason;
    metrics.null_reasons[Metric::k_max] =
        signals.why_no_k_max.empty() ? rise.no_fit_reason : signals.why_no_k_max;
    return;
  }
  metrics.growth = rise.fit;
  metrics.fit_window_s = {signals.time_s[rise.fit->first], signals.time_s[rise.fit->last]};
  metrics.values[Metric::growth_rate] = rise.fit->rate_per_s;
  metrics.values[Metric::growth_rate_error] = rise.fit->error_per_s;
  if (!signals.why_no_k_max.empty()) {
    metrics.null_reasons[Metric::k_max] = signals.why_no_k_max;
  } else if (spectra.samples() <= rise.fit->last) {
    metrics.null_reasons[Metric::k_max] = "no spectrum is stored for the end of the fit window";
  } else if (spectra.shells == 1) {
    metrics.null_reasons[Metric::k_max] = "a single cell has no spectrum";
  } else {
    const auto power =
        std::span(spectra.shell_power).subspan(rise.fit->last * spectra.shells, spectra.shells);
    metrics.values[Metric::k_max] =
        spectra.shell_width_per_cm *
        static_cast<double>(std::ranges::max_element(power) - power.begin());
    metrics.values[Metric::k_max_error] = spectra.shell_width_per_cm / 2;
  }
}

/// A deposit leaves round-off in an empty species.
bool has_electron_neutrinos(const Signals& signals) {
  return signals.electron.front() > 1e-9 * signals.density_scale();
}

void add_saturation(const Peak& peak, const Signals& signals, const MetricOptions& options,
                    Measurement& metrics) {
  const std::vector<double>& t = signals.time_s;
  metrics.values[Metric::saturation_time] = peak.time_s;
  if (has_electron_neutrinos(signals)) {
    metrics.values[Metric::saturation_amplitude] = peak.value / signals.electron.front();
  } else {
    metrics.null_reasons[Metric::saturation_amplitude] = no_electron_neutrinos;
  }
  const double delay_s = options.decoherence_delay_s.value_or(usual_decoherence_delay_s);
  const double later_s = peak.time_s + delay_s;
  const auto after = static_cast<std::size_t>(std::ranges::lower_bound(t, later_s) - t.begin());
  if (after == t.size()) {
    metrics.null_reasons[Metric::decoherence_ratio] =
        "the run ends less than metrics.decoherence_delay_s after saturation";
  } else if (t[after] - t[after - 1] > delay_s) {
    metrics.null_reasons[Metric::decoherence_ratio] =
        "metrics.decoherence_delay_s is shorter than the time between samples";
  } else {
    const double share = (later_s - t[after - 1]) / (t[after] - t[after - 1]);
    metrics.values[Metric::decoherence_ratio] =
        std::lerp(signals.coherence[after - 1], signals.coherence[after], share) / peak.value;
  }
}

void add_asymptote(const Rise& rise, const Signals& signals, const MetricOptions& options,
                   Measurement& metrics) {
  const std::vector<double>& t = signals.time_s;
  const double from_s = late_window_start_s(t.front(), t.back(), options);
  const bool saturates_late = rise.peak && from_s < rise.peak->time_s;
  if (!saturates_late) {
    metrics.late_from_s = from_s;
  }
  const auto late =
      std::span(signals.electron).subspan(std::ranges::lower_bound(t, from_s) - t.begin());
  if (!has_electron_neutrinos(signals)) {
    metrics.null_reasons[Metric::asymptotic_survival] = no_electron_neutrinos;
  } else if (signals.has_unrecorded_sources &&
             signals.density_scale() > 2 * signals.total.front()) {
    metrics.null_reasons[Metric::asymptotic_survival] =
        "it is relative to the initial N_ee, but most neutrinos are emitted later";
  } else if (saturates_late) {
    metrics.null_reasons[Metric::asymptotic_survival] =
        "saturation falls within the last part of the run, over which it is averaged: raise "
        "time.end_s";
  } else {
    metrics.values[Metric::asymptotic_survival] = mean(late) / signals.electron.front();
    metrics.values[Metric::asymptotic_survival_scatter] = scatter(late) / signals.electron.front();
    metrics.values[Metric::asymptotic_survival_drift] = late_drift(signals);
    if (const std::optional<Flag> flag =
            settling_flag(metrics, t.back(), signals.lowest_survival)) {
      metrics.raise(*flag);
    }
  }
}

/// The largest change of `values` that `source` does not explain, over the total density.
double drift_of(const std::vector<double>& values, const std::vector<double>& source,
                const Signals& signals) {
  double drift = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    drift =
        std::max(drift, std::abs(values[i] - values.front() - (source.empty() ? 0 : source[i])));
  }
  return drift > 0 ? drift / signals.density_scale() : 0;
}

constexpr const char* unrecorded_sources =
    "the run gains or loses neutrinos, and its output does not say how many";

/// Mixing keeps each particle's trace whatever its Hamiltonian, so the first drift says little
/// about a collisionless PIC. The second vanishes only if what one particle loses, another gains.
void add_drifts(const Signals& signals, Measurement& metrics) {
  if (signals.has_unrecorded_sources) {
    metrics.null_reasons[Metric::number_error] = unrecorded_sources;
  } else {
    metrics.set(Metric::number_error, drift_of(signals.total, signals.net_gain, signals));
  }
  if (signals.why_lepton_number_changes.empty()) {
    metrics.set(Metric::lepton_number_error, drift_of(signals.lepton_number, {}, signals));
  } else {
    metrics.null_reasons[Metric::lepton_number_error] = signals.why_lepton_number_changes;
  }
}

std::string why_lepton_number_changes(const Case& setup) {
  const auto absorbs_electron_flavor = [](const EnergyGroup& group) {
    return group.species[neutrino][0].absorption_per_cm > 0 ||
           group.species[antineutrino][0].absorption_per_cm > 0;
  };
  if (vacuum_mixes_electron_flavor(setup)) {
    return "the vacuum term changes the electron lepton number";
  }
  if (std::ranges::any_of(setup.groups, absorbs_electron_flavor)) {
    return "absorption and emission change the electron lepton number";
  }
  return !Boundary(setup).is_periodic() ? "lepton number crosses the faces of the domain" : "";
}

Signals signals_without_sources(const Series& series, const Case& setup) {
  Signals signals{.time_s = series.column("t_s"),
                  .coherence = series.column(watched_coherence(setup)),
                  .electron = series.column("N_ee"),
                  .total = std::vector<double>(series.rows()),
                  .can_be_unstable = self_coupling_per_s(setup) > 0,
                  .has_vacuum_term = setup.vacuum.has_value(),
                  .lepton_number = series.column("Nbar_ee"),
                  .why_lepton_number_changes = why_lepton_number_changes(setup),
                  .lowest_survival = lowest_survival(setup)};
  std::ranges::transform(signals.electron, signals.lepton_number, signals.lepton_number.begin(),
                         std::minus<>());
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int a = 0; a < setup.flavors; ++a) {
      std::ranges::transform(signals.total,
                             series.column(element_name("N", setup.flavors, kind, a, a)),
                             signals.total.begin(), std::plus<>());
    }
  }
  return signals;
}

}  // namespace

double Signals::density_scale() const {
  return has_sources() ? std::ranges::max(total) : total.front();
}

Signals signals_of(const Series& series, const Case& setup) {
  Signals signals = signals_without_sources(series, setup);
  if (setup.has_collisions()) {
    signals.net_gain = series.column("net_emission");
  }
  if (!setup.domain.has_open_faces()) {
    return signals;
  }
  signals.net_gain.resize(series.rows());
  std::ranges::transform(signals.net_gain, series.column(net_outflow_column),
                         signals.net_gain.begin(), std::minus<>());
  signals.why_no_k_max = "Fourier modes need a periodic box, and this one has open faces";
  if (setup.gas_streams_away()) {
    signals.why_no_survival =
        "streaming through the faces changes N_ee as well, so its ratio to the start is no "
        "survival. See what leaves through each face";
  }
  return signals;
}

GrowthFit fit_line(std::span<const double> time_s, std::span<const double> log_values,
                   std::size_t first, std::size_t last) {
  const std::size_t count = last - first + 1;
  const double mean_t = mean(time_s.subspan(first, count));
  const double mean_y = mean(log_values.subspan(first, count));
  double tt = 0;
  double ty = 0;
  for (std::size_t i = first; i <= last; ++i) {
    tt += (time_s[i] - mean_t) * (time_s[i] - mean_t);
    ty += (time_s[i] - mean_t) * (log_values[i] - mean_y);
  }
  double squares = 0;
  for (std::size_t i = first; i <= last; ++i) {
    squares += std::pow(log_values[i] - mean_y - ty / tt * (time_s[i] - mean_t), 2);
  }
  const auto n = static_cast<double>(count);
  return {first, last, ty / tt, std::sqrt(squares / (n - 2) / tt), std::sqrt(squares / n)};
}

Measurement compute_metrics(const Signals& signals, const Spectra& spectra,
                            const MetricOptions& options) {
  const Rise rise = find_rise(signals, options);
  Measurement metrics{{.status = rise.status, .warnings = rise.warnings}};
  metrics.has_fourier_modes = signals.why_no_k_max.empty();
  add_growth(rise, signals, spectra, metrics);
  const std::string reason =
      rise.status == Status::growing ? "the run ends before saturation" : rise.no_fit_reason;
  if (rise.peak) {
    add_saturation(*rise.peak, signals, options, metrics);
  } else {
    for (const Metric metric :
         {Metric::saturation_time, Metric::saturation_amplitude, Metric::decoherence_ratio}) {
      metrics.null_reasons[metric] = reason;
    }
  }
  const bool relaxes = rise.status == Status::stable && !signals.net_gain.empty();
  if (!signals.why_no_survival.empty()) {
    metrics.null_reasons[Metric::asymptotic_survival] = signals.why_no_survival;
  } else if (rise.peak || rise.status == Status::oscillating || relaxes) {
    add_asymptote(rise, signals, options, metrics);
  } else {
    metrics.null_reasons[Metric::asymptotic_survival] = reason;
  }
  metrics.values[Metric::initial_amplitude] = initial_amplitude(signals);
  if (!has_electron_neutrinos(signals)) {
    metrics.null_reasons[Metric::initial_amplitude] = no_electron_neutrinos;
  }
  add_drifts(signals, metrics);
  return metrics;
}

Measurement measure(const Case& setup, const History& history) {
  Measurement metrics =
      compute_metrics(signals_of(history.series, setup), history.spectra, setup.metrics);
  if (setup.is_structured_box()) {  // Its late state is of interest whether or not anything grew.
    const Series& series = history.series;
    metrics.late_from_s =
        late_window_start_s(0, series.at(series.rows() - 1, "t_s"), setup.metrics);
    add_transport(setup, history, metrics);
  }
  add_final_state(setup.flavors, history.series, history.late.fluxes, metrics);
  return metrics;
}

Measurement measure_external(const Case& setup, const Series& series) {
  constexpr double beyond_numerical_error = 1e-2;
  Signals signals = signals_without_sources(series, setup);
  const auto [least, most] = std::ranges::minmax(signals.total);
  if (setup.has_collisions() || setup.domain.has_open_faces() ||
      most - least > beyond_numerical_error * most) {
    signals.has_unrecorded_sources = true;
    signals.why_lepton_number_changes = unrecorded_sources;
    signals.lowest_survival.reset();
  }
  Measurement metrics = compute_metrics(signals, {}, setup.metrics);
  add_final_state(setup.flavors, series, {}, metrics);
  if (signals.has_unrecorded_sources) {
    metrics.warnings.push_back(
        fmt::format("The total density varies by {:.2g}% of its largest value. Collisions or open "
                    "faces are taken to cause this, so there is no number error.",
                    100 * (most - least) / std::max(most, std::numeric_limits<double>::min())));
  }
  return metrics;
}

std::optional<double> initial_amplitude(const Signals& signals) {
  if (!has_electron_neutrinos(signals)) {
    return std::nullopt;
  }
  return signals.coherence.front() / signals.electron.front();
}

}  // namespace moa
