#include "comparison/metrics/analytic_errors.hpp"

#include <algorithm>

#include "comparison/metrics/rise.hpp"
#include "core/base/constants.hpp"
#include "core/physics/hamiltonian.hpp"

namespace moa {
namespace {

double initial_total(const Case& setup, int kind) {
  double sum = 0;
  for (int a = 0; a < setup.flavors; ++a) {
    sum += setup.density_per_cm3(kind, a);
  }
  return sum;
}

double trace_in_row(const Series& table, std::size_t row, int flavors, int kind) {
  double sum = 0;
  for (int a = 0; a < flavors; ++a) {
    sum += table.at(row, element_name("N", flavors, kind, a, a));
  }
  return sum;
}

std::string drift_column(int kind) {
  return kind == neutrino ? "polarization_drift" : "polarization_drift_bar";
}

/// `exact(coordinate, kind)` gives the flavor fractions at a value of the table's first column.
template <class Exact>
Series compare_fractions(const Case& setup, const History& history, const Series& table,
                         Exact exact) {
  Series compared;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double coordinate = table.at(row, table.columns.front());
    Series::Row entries{{table.columns.front(), coordinate}};
    for (int kind = 0; kind < kind_count; ++kind) {
      if (initial_total(setup, kind) == 0) {
        continue;
      }
      const double total = trace_in_row(table, row, setup.flavors, kind);
      const PackedMatrix fractions = exact(coordinate, kind);
      for (int a = 0; a < setup.flavors; ++a) {
        const std::string name = element_name("N", setup.flavors, kind, a, a);
        entries.emplace_back(name, table.at(row, name) / total);
        entries.emplace_back("exact_" + name, fractions[a]);
      }
      const std::string length = kind == neutrino ? "polarization" : "polarization_bar";
      const double initial_length =
          history.series.at(0, length) / trace_in_row(history.series, 0, setup.flavors, kind);
      // Groups drift out of phase, so the length of their sum is not conserved.
      if (initial_length > 1e-9 && setup.group_count() == 1) {
        entries.emplace_back(drift_column(kind),
                             table.at(row, length) / total / initial_length - 1);
      }
    }
    compared.append(entries);
  }
  return compared;
}

/// The largest error of a flavor fraction, for each kind, and the largest drift.
AnalyticErrors fraction_errors(ExactSolution solution, const Case& setup, const Series& compared) {
  std::array<double, kind_count> errors{};
  double drift = 0;
  for (int kind = 0; kind < kind_count; ++kind) {
    const bool has_drift = std::ranges::count(compared.columns, drift_column(kind)) > 0;
    for (std::size_t row = 0; row < compared.rows() && initial_total(setup, kind) > 0; ++row) {
      for (int a = 0; a < setup.flavors; ++a) {
        const std::string name = element_name("N", setup.flavors, kind, a, a);
        errors[kind] = std::max(
            errors[kind], std::abs(compared.at(row, name) - compared.at(row, "exact_" + name)));
      }
      drift = std::max(drift, has_drift ? std::abs(compared.at(row, drift_column(kind))) : 0);
    }
  }
  return {solution, errors[neutrino], errors[antineutrino],
          setup.group_count() == 1 ? std::optional(drift) : std::nullopt};
}

Series compare_with_free_mixing(const Case& setup, const History& history) {
  const bool radial = setup.domain.geometry == Geometry::spherical;
  const double end_s = history.series.at(history.series.rows() - 1, "t_s");
  return compare_fractions(
      setup, history, radial ? history.profile : history.series, [&](double coordinate, int kind) {
        // What has not come from the source yet has been mixing since the start.
        const double age_s =
            radial ? std::min(end_s, (coordinate - setup.domain.inner_radius_cm.value()) /
                                         constants::light_speed_cm_per_s)
                   : coordinate;
        return (1 / initial_total(setup, kind)) * free_density(setup, kind, age_s);
      });
}

AnalyticErrors bipolar_errors(const Case& setup, const History& history,
                              const BipolarPendulum& pendulum) {
  const std::vector<double> t = history.series.column("t_s");
  AnalyticErrors errors =
      fraction_errors(ExactSolution::bipolar, setup, compare_with_exact(setup, history));
  errors.period_s = pendulum.period_s();
  // A flip is a peak of the flavor that starts as the rarer one.
  const int rarer = setup.density_per_cm3(neutrino, 0) < setup.density_per_cm3(neutrino, 1) ? 0 : 1;
  const std::vector<double> density =
      history.series.column(element_name("N", 2, neutrino, rarer, rarer));
  const double halfway = (density.front() + std::ranges::max(density)) / 2;
  std::vector<double> peak_times_s;
  bool resolved = true;  // with coarser samples their times would show the sampling, not the solver
  for (std::size_t i = 1; i + 1 < t.size(); ++i) {
    if (density[i] > halfway && density[i] >= density[i - 1] && density[i] > density[i + 1]) {
      peak_times_s.push_back(refine_peak(t, density, i).time_s);
      resolved = resolved && std::min(density[i - 1], density[i + 1]) > 0.95 * density[i];
    }
  }
  if (!resolved) {
    return errors;
  }
  errors.peak_times_s = peak_times_s;
  // The gaps alternate between two lengths, so the period needs an even number of them.
  if (peak_times_s.size() > 2) {
    const std::size_t gaps = (peak_times_s.size() - 1) / 2 * 2;
    errors.period_error =
        (peak_times_s[gaps] - peak_times_s[0]) / static_cast<double>(gaps) / pendulum.period_s() -
        1;
  }
  return errors;
}

}  // namespace

Series compare_with_exact(const Case& setup, const History& history) {
  if (history.series.rows() == 0 || setup.has_collisions() || setup.is_structured_box()) {
    return {};
  }
  if (self_coupling_per_s(setup) == 0) {
    return setup.vacuum ? compare_with_free_mixing(setup, history) : Series();
  }
  if (const auto pendulum = BipolarPendulum::of(setup)) {
    return compare_fractions(setup, history, history.series, [&](double time_s, int /*kind*/) {
      const double electron = pendulum->electron_fraction(time_s);
      return PackedMatrix{electron, 1 - electron};
    });
  }
  return {};
}

std::optional<AnalyticErrors> analytic_errors(const Case& setup, const History& history,
                                              const Measurement& metrics) {
  if (setup.has_collisions() || setup.is_structured_box()) {
    return std::nullopt;
  }
  if (self_coupling_per_s(setup) == 0) {
    const Series compared = compare_with_exact(setup, history);
    if (compared.rows() == 0) {
      return std::nullopt;
    }
    return fraction_errors(ExactSolution::oscillation, setup, compared);
  }
  if (const auto pendulum = BipolarPendulum::of(setup)) {
    return bipolar_errors(setup, history, *pendulum);
  }
  const std::optional<double> exact_per_s = two_beam_growth_per_s(setup);
  if (!exact_per_s) {
    return std::nullopt;
  }
  AnalyticErrors errors{.solution = ExactSolution::two_beam, .growth_rate_per_s = exact_per_s};
  if (metrics.growth && *exact_per_s > 0) {
    errors.growth_error = metrics.growth->rate_per_s / *exact_per_s - 1;
  }
  return errors;
}

}  // namespace moa
