#include "core/case/metric.hpp"

namespace moa {

const MetricInfo& info_of(Metric metric) {
  using enum MetricRole;
  constexpr bool relative = true;
  constexpr bool absolute = false;
  static const std::array<MetricInfo, metric_count> table{{
      {"growth_rate_per_s", "Growth rate", "1/s", compared, 0.05, relative,
       Metric::growth_rate_error},
      {"growth_rate_error_per_s", "Error of the growth rate", "1/s"},
      {"k_max_per_cm", "k_max", "1/cm", compared, 0.1, relative, Metric::k_max_error},
      {"k_max_error_per_cm", "Error of k_max", "1/cm"},
      {"saturation_time_s", "Saturation time", "s", compared, 0.1, relative},
      {"saturation_amplitude", "Saturation amplitude", "", compared, 0.1, relative},
      {"decoherence_ratio", "Decoherence ratio", "", compared, 0.1, absolute},
      {"asymptotic_survival", "Asymptotic survival", "", compared, 0.03, absolute,
       Metric::asymptotic_survival_scatter},
      {"asymptotic_survival_scatter", "Late scatter of the survival", ""},
      {"asymptotic_survival_drift", "Late drift of the survival", ""},
      {"initial_amplitude", "Initial amplitude", ""},
      {"number_error", "Number error", ""},
      {"lepton_number_error", "Lepton number error", ""},
      {"steps", "Steps", "", in_result},
      {"stepping_s", "Stepping time", "s", in_result},
      {"pressure_error", "Pressure error", "", closure_score},
  }};
  return table.at(static_cast<std::size_t>(metric));
}

std::vector<Metric> metrics_that_are(MetricRole role) {
  std::vector<Metric> chosen;
  for (std::size_t index = 0; index < metric_count; ++index) {
    if (const auto metric = static_cast<Metric>(index); info_of(metric).role <= role) {
      chosen.push_back(metric);
    }
  }
  return chosen;
}

MetricValues difference_of(const MetricValues& first, const MetricValues& second) {
  MetricValues difference;
  for (const Metric metric : metrics_that_are(MetricRole::compared)) {
    if (first[metric] && second[metric]) {
      difference[metric] = *first[metric] - *second[metric];
    }
  }
  return difference;
}

}  // namespace moa
