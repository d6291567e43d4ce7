#include "studies/store/run_store.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/errors.hpp"
#include "io/cases/case_io.hpp"
#include "io/files/files.hpp"
#include "simulation/setup/run_plan.hpp"
#include "studies/store/stored_runs.hpp"

namespace moa {
namespace {

namespace fs = std::filesystem;

Json without_labels(Json keys) {
  for (const char* key : {"description", "origin", "published", "metrics"}) {
    keys.erase(key);
  }
  keys.at("output").erase("checkpoint_every_wall_s");
  return keys;
}

/// A sum over the keys, so that their order does not matter. Those at their default add nothing,
/// and so a case has the same hash in a release that knows more keys.
std::size_t hash_of(const Json& value, const Json& usual) {  // NOLINT(misc-no-recursion)
  const std::hash<std::string> hash;
  if (!value.is_object()) {
    return value == usual ? 0 : hash(pretty(value));
  }
  std::size_t sum = 0;
  for (const auto& [key, item] : value.items()) {
    sum += (hash(key) | 1) * hash_of(item, usual.contains(key) ? usual[key] : Json());
  }
  return sum;
}

std::size_t hash_of_case(const Json& resolved) {
  static const Json usual = case_to_json(Case{.groups = {EnergyGroup()}});
  return hash_of(without_labels(resolved), usual);
}

/// The case that a run began with, if it had leave to go on beyond its end.
std::optional<Json> open_ended_start(const fs::path& directory) {
  const Json manifest = Json::parse(read_text_file(directory / "run.json"), nullptr, false);
  return manifest.contains(Json::json_pointer("/case/time/latest_end_s"))
             ? std::optional(manifest["case"])
             : std::nullopt;
}

/// Whether a run has only gone on by itself. An end that the user set makes it another run.
bool has_own_end(const TimeOptions& start, const RunRequest& stored) {
  double end_s = start.end_s.value();
  while (end_s < stored.setup.time.end_s && end_s < start.latest_end_s) {
    end_s = doubled_end_s(end_s, *start.latest_end_s);
  }
  return end_s == stored.setup.time.end_s && !fs::exists(stored.directory / "result-1.json");
}

bool began_as(const RunRequest& wanted, RunRequest stored) {
  const std::optional<Json> start = open_ended_start(stored.directory);
  if (!start) {
    return false;
  }
  const TimeOptions time = case_from_json(*start, stored.setup.file).time;
  const bool is_untouched = has_own_end(time, stored);
  stored.setup.time = time;
  return is_untouched && sample_key(stored) == sample_key(wanted);
}

std::optional<StoredRun> match_stored_run(const RunRequest& wanted, const fs::path& directory) {
  try {
    const RunRequest stored = load_request(directory);
    const bool has_methods = std::ranges::all_of(wanted.methods, [&](const std::string& method) {
      return std::ranges::count(stored.methods, method) > 0;
    });
    if (!has_methods || (sample_key(stored) != sample_key(wanted) && !began_as(wanted, stored))) {
      return std::nullopt;
    }
    check_same_plugin(stored);
    const StoredRun run{directory, is_final_result_of(read_result(directory), stored),
                        stored.has_same_methods(wanted)};
    return run.finished || run.has_same_methods ? std::optional(run) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;  // a damaged run, or one of another plug-in
  }
}

}  // namespace

std::string sample_key(const RunRequest& request) {
  return std::to_string(request.seeds) + pretty(without_labels(case_to_json(request.setup)));
}

void RunStore::add(const fs::path& directory) {
  if (!seen_.insert(directory).second) {
    return;
  }
  try {
    // Checking a case takes twenty times as long as parsing it, so only a match is checked.
    const fs::path file = directory / "case.json";
    const Json written =
        fs::exists(file) ? Json::parse(read_text_file(file), nullptr, false) : Json();
    const bool is_resolved = written.contains(Json::json_pointer("/output/fields"));
    by_hash_[hash_of_case(is_resolved ? written : case_to_json(load_request(directory).setup))]
        .push_back(directory);
    if (const std::optional<Json> start = open_ended_start(directory)) {
      by_hash_[hash_of_case(*start)].push_back(directory);
    }
  } catch (const std::runtime_error&) {
    return;  // no run, a damaged one, or one of a newer Moa
  }
}

std::optional<StoredRun> RunStore::best_known(const RunRequest& wanted, std::size_t hash) const {
  const auto candidates = by_hash_.find(hash);
  if (candidates == by_hash_.end()) {
    return std::nullopt;
  }
  // In the order in which `find` tries names, so that the answer is the same whatever else is
  // known.
  std::vector<fs::path> ordered = candidates->second;
  std::ranges::sort(ordered, {},
                    [stem = safe_file_name(wanted.setup.name)](const fs::path& directory) {
                      const std::string name = directory.filename().string();
                      const bool is_numbered =
                          name.starts_with(stem) &&
                          name.find_first_not_of("0123456789", stem.size()) == std::string::npos;
                      return std::tuple(!is_numbered, is_numbered ? name.size() : 0, name);
                    });
  std::optional<StoredRun> unfinished;
  for (const fs::path& directory : ordered) {
    std::optional<StoredRun> found = match_stored_run(wanted, directory);
    if (found && found->finished) {
      return found;
    }
    if (!unfinished) {
      unfinished = found;
    }
  }
  return unfinished;
}

std::optional<StoredRun> RunStore::find(const RunRequest& wanted) {
  const std::size_t hash = hash_of_case(case_to_json(wanted.setup));
  const std::string stem = safe_file_name(wanted.setup.name);
  std::optional<StoredRun> best = best_known(wanted, hash);
  // Moa names a run after its case, so those directories come first. Only a miss reads all others.
  while (!listed_ && !(best && best->finished)) {
    const fs::path likely = root_ / (stem + std::to_string(++names_tried_[stem]));
    if (std::error_code ignored; fs::is_directory(likely, ignored)) {
      add(likely);
    } else {
      std::ranges::for_each(directories_below(root_),
                            [&](const fs::path& directory) { add(directory); });
      add(root_);
      listed_ = true;
    }
    best = best_known(wanted, hash);
  }
  return best;
}

}  // namespace moa
