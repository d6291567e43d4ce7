#include "studies/store/result_json.hpp"

#include "io/cases/case_io.hpp"
#include "methods/registry.hpp"

namespace moa {
namespace {

void metric_fields(JsonFields& f, MetricValues& values, const std::vector<Metric>& metrics) {
  for (const Metric metric : metrics) {
    f.always(info_of(metric).key, values[metric]);
  }
}

void metric_group(JsonFields& f, const std::string& key, MetricValues& values,
                  const std::vector<Metric>& metrics) {
  f.group(key, [&](JsonFields& group) { metric_fields(group, values, metrics); });
}

void growth_fields(JsonFields& f, theory::Mode& mode) {
  f.required("status", mode.outcome);
  f.null_unless(mode.known(), info_of(Metric::growth_rate).key, mode.growth_rate_per_s);
  f.null_unless(mode.known(), "k_per_cm", mode.k_per_cm);
}

/// For an object that has blocks under the names of methods, beside keys of its own.
std::vector<std::string> blocks_in(const Json& object, const std::string& other_key) {
  std::vector<std::string> names;
  for (const auto& [key, value] : object.items()) {
    if (value.is_object() && key != other_key) {
      names.push_back(key);
    }
  }
  return names;
}

/// "differences" is that of one method: of those beside the reference, the first in the registry.
void write_differences(JsonFields& f, const Result& result) {
  ByName<MetricValues> differences = result.differences();
  if (differences.empty()) {
    return;
  }
  const std::vector<Metric> compared = metrics_that_are(MetricRole::compared);
  const std::vector<std::string> known = method_names();
  const auto first = std::ranges::min_element(
      differences, {}, [&](const auto& entry) { return std::ranges::find(known, entry.first); });
  metric_group(f, "differences", first->second, compared);
  f.group("differences_by_method", [&](JsonFields& group) {
    for (auto& [name, values] : differences) {
      metric_group(group, name, values, compared);
    }
  });
}

}  // namespace

std::optional<bool> known_to_grow(const theory::Mode& mode) {
  return mode.known() ? std::optional(mode.unstable()) : std::nullopt;
}

void theory::fields(JsonFields& f, Mode& mode) {
  growth_fields(f, mode);
  f.null_unless(mode.unstable(), "frequency_per_s", mode.frequency_per_s);
}

void peak_fields(JsonFields& f, theory::Mode& mode) {
  growth_fields(f, mode);
  f.derived(info_of(Metric::k_max).key, metrics_of(mode)[Metric::k_max]);
}

void fields(JsonFields& f, PluginRecord::Check& check) {
  f.always("passed", check.passed);
  f.always("error", check.error);
}

void fields(JsonFields& f, PluginRecord& plugin) {
  f.always("name", plugin.name);
  f.always("file", plugin.file);
  f.if_any("language", plugin.language);
  f.always("crc32", plugin.crc32);
  f.always("interface_version", plugin.interface_version);
  f.always("fingerprint", plugin.fingerprint);
  f.always("checks", plugin.checks);
}

void fields(JsonFields& f, Flag& flag) {
  f.required("flag", flag.kind);
  std::vector<std::string> keys(flag.metrics.size());
  std::ranges::transform(flag.metrics, keys.begin(),
                         [](Metric metric) { return info_of(metric).key; });
  f.always("metrics", keys);
  if (f.reading()) {
    flag.metrics = metrics_that_are(MetricRole::compared);
    std::erase_if(flag.metrics, [&](Metric metric) {
      return std::ranges::count(keys, info_of(metric).key) == 0;
    });
  }
  f.always("reason", flag.reason);
}

void flag_fields(JsonFields& f, std::vector<Flag>& flags) {
  f.derived("flags", flag_names(flags));
  f.always("flag_details", flags);
}

void fields(JsonFields& f, GrowthSplit& split) {
  f.always("k_per_cm", split.k_per_cm);
  f.always("theory_growth_rate_per_s", split.theory_per_s);
  f.always("mode_error_per_s", split.mode_error_per_s);
  f.always("fit_bias_per_s", split.fit_bias_per_s);
}

void fields(JsonFields& f, SingleMode& mode) {
  f.always("k_per_cm", mode.k_per_cm);
  f.always(info_of(Metric::growth_rate).key, mode.growth_rate_per_s);
  f.always(info_of(Metric::growth_rate_error).key, mode.growth_rate_error_per_s);
}

constexpr auto names_of(ExactSolution /*tag*/) {
  return std::array{"oscillation", "bipolar", "two_beam"};
}

void fields(JsonFields& f, AnalyticErrors& errors) {
  f.always("solution", errors.solution);
  if (errors.solution == ExactSolution::two_beam) {
    f.always(info_of(Metric::growth_rate).key, errors.growth_rate_per_s);
    f.always("growth_error", errors.growth_error);
    return;
  }
  f.always("fraction_error", errors.fraction_error);
  f.always("fraction_error_bar", errors.fraction_error_bar);
  f.always("polarization_drift", errors.polarization_drift);
  if (errors.solution == ExactSolution::bipolar) {
    f.always("period_s", errors.period_s);
    f.always("period_error", errors.period_error);
    f.always("peak_times_s", errors.peak_times_s);
  }
}

void fields(JsonFields& f, SpeciesState& species) {
  f.required("density_per_cm3", species.density_per_cm3);
  f.always("flux_factor", species.flux_factor);
  f.if_any("density_scatter_per_cm3", species.density_scatter_per_cm3);
  f.if_any("flux_scatter_per_cm3", species.flux_scatter_per_cm3);
}

void fields(JsonFields& f, FaceFluxes& fluxes) {
  f.always("leaving_per_cm2_s", fluxes.leaving_per_cm2_s);
  f.always("entering_per_cm2_s", fluxes.entering_per_cm2_s);
}

void fields(JsonFields& f, Transport& transport) {
  f.derived("steady", transport.is_steady());
  f.always("profile_drift", transport.profile_drift);
  f.always("lepton_flux_variation", transport.lepton_flux_variation);
  f.always("faces", transport.faces);
}

void fields(JsonFields& f, LocalMode& local) {
  f.always("position_cm", local.position_cm);
  f.always("crossing", local.crossing);
  f.always("crossing_depth", local.crossing_depth);
  peak_fields(f, local.mode);
}

void fields(JsonFields& f, MethodResult& result) {  // NOLINT(misc-no-recursion)
  const std::vector<Metric> metrics = metrics_that_are(MetricRole::in_result);
  f.required("status", result.status);
  metric_fields(f, result.values, metrics);
  if (const std::optional<double> steps = result[Metric::steps]) {
    f.derived(info_of(Metric::steps).key, std::llround(*steps));
  }
  f.always("fit_window_s", result.fit_window_s);
  f.always("final", result.final_state);
  f.if_any("transport", result.transport);
  f.group("null_reasons", [&](JsonFields& reasons) {
    for (const Metric metric : metrics_that_are(MetricRole::closure_score)) {
      reasons.if_any(info_of(metric).key, result.null_reasons[metric]);
    }
    reasons.if_any("final", result.why_no_final_state);
  });
  flag_fields(f, result.flags);
  result.predates_flags = f.reading() && !f.source().contains("flags");
  f.always("warnings", result.warnings);
  f.always("finished", result.finished);
  f.always("time_s", result.time_s);
  f.if_any("seed", result.seed);
  f.if_any("cells", result.cells);
  f.if_any("strongest_mode", result.strongest_mode);
  f.if_any("fastest_mode", result.fastest_mode);
  f.if_any("analytic", result.analytic);
  if (f.reading() || !result.runs.empty()) {
    metric_group(f, "spread", result.spread, metrics);
  }
  f.if_any("runs", result.runs);
  constexpr const char* not_stored =
      "the Moa that stored the run did not measure it; `moa analyze` does";
  if (f.reading() && !f.source().contains(info_of(Metric::lepton_number_error).key)) {
    result.null_reasons[Metric::lepton_number_error] = not_stored;
  }
  if (f.reading() && !f.source().contains("final")) {
    result.why_no_final_state = not_stored;
  }
}

void fields(JsonFields& f, MethodTheory& judged) {
  f.if_any("reason", judged.why_none);
  if (judged.why_none.empty()) {
    fields(f, judged.mode);
  } else {
    f.derived("status", "none");
    f.derived(info_of(Metric::growth_rate).key, nullptr);
  }
  f.derived(info_of(Metric::k_max).key, judged.values()[Metric::k_max]);
  metric_group(f, "numerical_error", judged.numerical_error, {Metric::growth_rate, Metric::k_max});
  f.if_any("leading_mode", judged.split);
  if (std::optional<ShortWaves>& waves = judged.short_waves; f.has("closure", waves)) {
    f.always("closure", waves->closure);
    f.derived("short_wave_instability", known_to_grow(waves->fastest));
    f.always("short_wave", waves->fastest);
    f.always("short_wave_is_fastest", waves->outgrow_physical_mode);
    f.always("short_wave_measured", waves->measured);
  }
}

void fields(JsonFields& f, RunTheory& all) {
  const std::string error_key = "closure_error";
  f.always("crossing", all.crossing);
  for (const std::string& name :
       f.reading() ? blocks_in(f.source(), error_key) : all.methods.names()) {
    f.always(name, all.methods[name]);
  }
  if (f.has(error_key, all.closure_error)) {
    metric_group(f, error_key, *all.closure_error, {Metric::growth_rate, Metric::k_max});
  }
  f.if_any("closure_error_reason", all.why_no_closure_error);
  f.always("notes", all.notes);
  f.if_any("profile", all.profile);
}

void fields(JsonFields& f, Published& published) {
  f.always("source", published.source);
  if (f.reading()) {
    for (const std::string& name : blocks_in(f.source(), "")) {
      published.metrics.try_emplace(name);
    }
  }
  for (auto& entry : published.metrics) {
    f.group(entry.first, [&](JsonFields& group) {
      for (const Metric metric : metrics_that_are(MetricRole::measured)) {
        group.if_any(info_of(metric).key, entry.second[metric]);
      }
    });
  }
}

void fields(JsonFields& f, Result& result) {
  f.derived("format", result_format);
  f.always("case", result.name);
  f.always("directory", result.directory);
  f.always("finished", result.finished);
  f.always("seeds", result.seeds);
  if (result.seeds < 1 || result.seeds > most_seeds) {
    throw std::out_of_range("it has " + std::to_string(result.seeds) + " seeds");
  }
  f.always("methods", result.methods);
  f.if_any("reference", result.reference);
  if (!f.reading()) {
    write_differences(f, result);
  }
  f.if_any("theory", result.theory);
  f.if_any("automatic_setup", result.automatic_setup);
  f.if_any("plugin", result.plugin);
  f.if_any("published", result.published);
  f.if_any("moa_version", result.moa_version);
  f.if_any("moa_commit", result.moa_commit);
  std::optional<Json> resolved =
      result.setup ? std::optional(case_to_json(*result.setup)) : std::nullopt;
  f.if_any("resolved_case", resolved);
  if (f.reading() && resolved) {
    result.setup = case_from_json(*resolved, "its resolved_case");
  }
  f.if_any("error", result.error);
}

}  // namespace moa
