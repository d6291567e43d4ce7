#include "studies/closures/score_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/files/directories.hpp"
#include "io/files/files.hpp"
#include "io/text/word_list.hpp"
#include "methods/pic/pic_method.hpp"
#include "studies/store/later_metrics.hpp"

namespace moa {
namespace {

namespace fs = std::filesystem;

bool is_scored_entry(const Json& entry) {
  const auto is = [&](const char* key, Json::value_t type) {
    return entry.contains(key) && entry[key].type() == type;
  };
  const auto is_block = [](const Json& block) {
    return block.is_object() && block.value("status", Json()).is_string();
  };
  return is("format", Json::value_t::number_unsigned) && is("case", Json::value_t::string) &&
         is("pic", Json::value_t::object) && is_block(entry["pic"]) &&
         is("closures", Json::value_t::object) &&
         std::all_of(entry["closures"].begin(), entry["closures"].end(), is_block);
}

void keep_only(const std::vector<std::string>& names, const std::string& file, CaseScores& scores) {
  ByName<ScoredRun> kept;
  for (const std::string& name : names) {
    if (scores.closures.find(name) == nullptr) {
      throw InputError(
          file, "--only", "\"" + name + "\"",
          fmt::format("the study scored only {}", fmt::join(scores.closures.names(), ", ")));
    }
    kept[name] = scores.closures[name];
  }
  scores.closures = kept;
  add_distances(scores);
}

}  // namespace

void fields(JsonFields& f, PressureError& error) {
  f.always("diagonal", error.diagonal);
  f.always("coherent", error.coherent);
}

void fields(JsonFields& f, ReusedRun& reused) {
  f.always("directory", reused.directory);
  f.always("moa_commit", reused.moa_commit);
}

void fields(JsonFields& f, TheoryScore& score) {
  peak_fields(f, score.mode);
  f.always("growth_error", score.growth_error);
  f.always("k_error", score.k_error);
  f.if_any("reason", score.why_no_error);
  f.always("closure", score.closure);
  f.derived("short_wave_instability", known_to_grow(score.short_wave.value_or(theory::Mode())));
  f.derived("short_wave", nullptr);
  if (f.has("short_wave", score.short_wave)) {
    f.group("short_wave", [&](JsonFields& group) { peak_fields(group, *score.short_wave); });
  }
}

void fields(JsonFields& f, ScoredRun& run) {
  fields(f, static_cast<MethodResult&>(run));
  f.if_any("reason", run.reason);
  f.if_any("negative_density_share", run.negative_density_share);
  f.if_any("excess_flux_share", run.excess_flux_share);
  f.if_any("reused", run.reused);
  if (f.reading() || run.pressure || !run.reason.empty()) {
    f.always(info_of(Metric::pressure_error).key, run.values[Metric::pressure_error]);
  }
  if (f.has("pressure", run.pressure)) {
    f.group("pressure", [&](JsonFields& phases) {
      for (std::size_t phase = 0; phase < phase_names.size(); ++phase) {
        phases.always(phase_names[phase], (*run.pressure)[phase]);
      }
    });
  }
  f.if_any("theory", run.theory);
  f.if_any("plugin", run.plugin);
  if (f.has("scheme", run.conditions)) {
    f.always("scheme", run.conditions->scheme);
    f.always("cells", run.conditions->cells);
    f.always("made_linear", run.conditions->made_linear);
    f.always("lost_carrier", run.conditions->lost_carrier);
    f.if_any("grid_dependence", run.conditions->grid_dependence);
    f.if_any("shape_mismatch", run.conditions->shape_mismatch);
  }
  if (f.has("distance", run.score)) {
    f.always("growth_error", run.score->growth_error);
    f.always("asymptote_error", run.score->asymptote_error);
    f.always("distance", run.score->distance);
    f.always("meets_goal", run.score->meets_goal);
    f.always("rank", run.score->rank);
  }
}

void fields(JsonFields& f, CaseScores& scores) {
  f.derived("format", result_format);
  f.always("case", scores.name);
  f.always("directory", scores.directory);
  f.always("folder", scores.folder);
  f.always("seeds", scores.seeds);
  Json keys = scores.moment_keys.empty() ? Json() : Json::parse(scores.moment_keys);
  f.always("moment", keys);
  scores.moment_keys = keys.dump();
  f.always("pic", scores.pic);
  f.group("multi_angle", [&](JsonFields& group) { peak_fields(group, scores.multi_angle); });
  f.always("closures", scores.closures);
  f.always("moa_version", scores.moa_version);
  f.always("moa_commit", scores.moa_commit);
}

std::vector<CaseScores> read_closure_scores(const fs::path& directory, const std::string& only) {
  const fs::path file = directory / closure_scores_file;
  if (std::error_code ignored; !fs::exists(file, ignored)) {
    throw InputError(directory.string() +
                     ": this is not a directory that `moa closures` wrote. Give either cases or "
                     "such directories");
  }
  const Json list = Json::parse(read_text_file(file), nullptr, false);
  if (!list.is_array() || !std::all_of(list.begin(), list.end(), is_scored_entry)) {
    throw InputError(file.string() + ": the file is damaged");
  }
  if (list.empty()) {
    throw InputError(file.string() + ": the study has not finished any case");
  }
  std::vector<CaseScores> all;
  for (const Json& entry : list) {
    check_format(file, entry["format"], result_format);
    all.push_back(read_json_as<CaseScores>(entry, file));
    add_later_flags(directory / all.back().folder / pic_method_name, all.back().pic);
    for (auto& [name, run] : all.back().closures) {
      add_later_flags(directory / all.back().folder / name, run);
    }
    if (const std::vector<std::string> names = words_in(only); !names.empty()) {
      keep_only(names, file.string(), all.back());
    }
  }
  return all;
}

void remove_study_file(const fs::path& file) {
  if (!fs::exists(file)) {
    return;
  }
  const Json stored = Json::parse(read_text_file(file), nullptr, false);
  const bool scores = stored.is_array() && (stored.empty() || stored[0].contains("closures"));
  if (!scores && !stored.contains("decided_by")) {
    refuse_foreign_file(file);
  }
  fs::remove(file);
}

}  // namespace moa
