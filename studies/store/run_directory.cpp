#include "studies/store/run_directory.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iostream>

#include "core/base/version.hpp"
#include "io/cases/case_io.hpp"
#include "io/cases/user_case.hpp"
#include "io/files/files.hpp"
#include "io/profiles/cell_profile.hpp"
#include "io/text/typed_words.hpp"
#include "methods/registry.hpp"
#include "simulation/output/method_files.hpp"
#include "studies/store/result_json.hpp"

namespace moa {
namespace {

namespace fs = std::filesystem;

/// Whether `name` is `prefix`, a number and `suffix`.
bool is_numbered(std::string_view name, std::string_view prefix, std::string_view suffix) {
  return name.size() > prefix.size() + suffix.size() && name.starts_with(prefix) &&
         name.ends_with(suffix) &&
         name.find_first_not_of("0123456789", prefix.size()) ==
             (suffix.empty() ? std::string_view::npos : name.size() - suffix.size());
}

/// Whether a run of these methods writes a file of this name.
bool is_own_file(std::string name, const std::vector<std::string>& methods) {
  while (name.ends_with(partial_suffix)) {
    name.resize(name.size() - partial_suffix.size());
  }
  for (const std::string& method : methods) {
    const MethodFiles f("", method);
    for (const fs::path& path :
         {f.series, f.profile, f.late_profile, f.flux, f.angles, f.dispersion, f.fields, f.xdmf,
          f.result, f.checkpoint, f.previous_checkpoint, f.damaged_checkpoint}) {
      if (path == name) {
        return true;
      }
    }
  }
  return name == "run.json" || name == "case.json" || name == "result.json" ||
         is_stored_profile_name(name) || is_numbered(name, "result-", ".json") ||
         is_numbered(name, "analysis-", ".json");
}

/// The methods of the run that a directory holds. None if it holds no run that can be read.
std::vector<std::string> methods_in(const fs::path& directory) {
  try {
    if (!is_run_directory(directory)) {
      return {};
    }
    return Json::parse(read_text_file(directory / "run.json"))
        .at("methods")
        .get<std::vector<std::string>>();
  } catch (const Json::exception&) {
    return {};
  }
}

/// Removes what a run of `methods` wrote, but for its run.json. Any other file that has a name
/// of the `coming` methods is the user's, and is moved aside. A run of its own in a folder below is
/// left alone.
// NOLINTNEXTLINE(misc-no-recursion)
void clear_own_files(const fs::path& directory, const std::vector<std::string>& methods,
                     const std::vector<std::string>& coming) {
  for (const fs::path& entry : entries_of(directory)) {
    const std::string name = entry.filename().string();
    if (fs::is_directory(entry)) {
      if (!is_numbered(name, "seed-", "") || is_run_directory(entry)) {
        continue;
      }
      clear_own_files(entry, methods, coming);
      std::error_code not_empty;
      if (!fs::is_symlink(entry)) {
        fs::remove(entry, not_empty);
      }
    } else if (!methods.empty() && is_own_file(name, methods)) {
      if (name != "run.json") {
        fs::remove(entry);
      }
    } else if (!is_stored_profile_name(name) &&  // its name says what it holds
               (is_own_file(name, coming) || is_own_file(name, default_methods()))) {
      fs::path kept = entry.string() + ".kept";
      while (fs::exists(kept)) {
        kept += ".kept";
      }
      fs::rename(entry, kept);
      std::cerr << fmt::format("moa: {} is no part of a run here, so it is kept as {}\n",
                               entry.string(), kept.filename().string());
    }
  }
}

void refuse_runs_in_member_directories(const RunRequest& request) {
  for (int member = 1; member < request.seeds; ++member) {
    if (is_run_directory(request.member_directory(member))) {
      throw InputError(fmt::format(
          "{}: this holds a run of its own, and --seeds needs the name. Move it, or choose another "
          "--out",
          request.member_directory(member).string()));
    }
  }
}

}  // namespace

Case RunRequest::member_case(int member) const {
  Case result = setup;
  result.perturbation.seed += member;
  return result;
}

fs::path RunRequest::member_directory(int member) const {
  return member == 0 ? directory
                     : directory / fmt::format("seed-{}", setup.perturbation.seed + member);
}

bool RunRequest::has_same_methods(const RunRequest& other) const {
  return std::ranges::is_permutation(methods, other.methods);
}

bool is_run_directory(const fs::path& directory) {
  std::error_code ignored;
  return fs::is_regular_file(directory / "run.json", ignored) &&
         read_text_file(directory / "run.json").find("\"moa_version\"") != std::string::npos;
}

DirectoryLock start_run_directory(const RunRequest& request, bool overwrite,
                                  const Communicator& ranks) {
  const fs::path& directory = request.directory;
  const bool resumable = ranks.root_says([&] { return is_run_directory(directory); });
  DirectoryLock lock =
      claim_directory(directory, overwrite, ranks, resumable ? ", or go on with `moa resume`" : "");
  ranks.on_root([&] {
    if (fs::exists(directory / sweep_journal_name)) {
      throw InputError(directory.string() + ": this holds a sweep. Give the run another --out");
    }
    if (was_claimed_but_not_used(directory)) {
      fs::remove(partial_path(directory / "run.json"));
    }
    refuse_runs_in_member_directories(request);
    clear_own_files(directory, methods_in(directory), request.methods);
    store_cell_profile(request.setup, directory);
    // run.json holds the case too, so that a run can be resumed as soon as one file exists.
    Json manifest{{"format", result_format}, {"moa_version", version()},
                  {"moa_commit", commit()},  {"methods", request.methods},
                  {"seeds", request.seeds},  {"case", case_to_json(request.setup)}};
    if (!request.reference.empty()) {
      manifest["reference"] = request.reference;
    }
    if (const std::optional<PluginRecord> plugin = plugin_record(request.setup)) {
      manifest["plugin"] = json_of(*plugin);
    }
    write_text_file(directory / "run.json", pretty(manifest));
    store_cases(request);
  });
  return lock;
}

void remove_run(const fs::path& directory) {
  {
    const DirectoryLock lock(directory, {});
    clear_own_files(directory, methods_in(directory), {});
    fs::remove(directory / "run.json");
  }
  if (entries_of(directory).empty()) {
    fs::remove_all(directory);
  }
}

void store_cases(const RunRequest& request) {
  for (int member = 0; member < request.seeds; ++member) {
    make_directories(request.member_directory(member));
    store_cell_profile(request.setup, request.member_directory(member));
    write_text_file(request.member_directory(member) / "case.json",
                    case_text(request.member_case(member)));
  }
}

Json read_stored_json(const fs::path& file) {
  Json document = parse_case_text(read_text_file(file), file.string());
  if (!document.contains("format") || !document["format"].is_number_integer()) {
    throw InputError(file.string(), "format", "missing", "every file of Moa's has one");
  }
  check_format(file, document["format"].get<std::int64_t>(), result_format);
  return document;
}

RunRequest load_request(const fs::path& directory, const std::vector<std::string>& settings) {
  if (!is_run_directory(directory) && fs::exists(directory / sweep_journal_name)) {
    throw InputError(directory.string() +
                     ": this is a sweep, and not one run. `moa resume` prints its tables");
  }
  if (!is_run_directory(directory)) {
    throw InputError(directory.string() +
                     (was_claimed_but_not_used(directory)
                          ? ": the run was ended before it had stored its case. Repeat the command "
                            "that started it"
                          : ": this is not the directory of a run: it has no run.json of Moa's"));
  }
  const fs::path file = directory / "run.json";
  try {
    Json manifest = read_stored_json(file);
    RunRequest request{.methods = manifest.at("methods"),
                       .seeds = manifest.at("seeds"),
                       .directory = directory,
                       .reference = manifest.value("reference", "")};
    if (request.methods.empty() || request.seeds < 1) {
      throw InputError(file.string() + ": the file is damaged: it names no method or no seed");
    }
    for (const std::string& method : request.methods) {
      if (find_method(method) == nullptr && method != emu_method_name) {
        throw InputError(file.string(), "a method", quoted_excerpt(method),
                         fmt::format("this Moa knows only {}", fmt::join(method_names(), ", ")));
      }
    }
    const Case started = case_from_json(manifest.at("case"), file.string());
    if (fs::exists(directory / "case.json")) {
      request.setup = load_case((directory / "case.json").string(), settings);
    } else {
      const InputText text(file.string(), pretty(manifest.at("case")));
      request.setup = read_user_case(text, settings, directory).setup;
    }
    // An edited case.json must not pass for the case of the stored samples.
    check_same_run(started, request.setup);
    return request;
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("{}: the file is damaged: {}", file.string(), error.what()));
  }
}

void check_same_plugin(const RunRequest& request) {
  const std::optional<PluginRecord> loaded = plugin_record(request.setup);
  if (!loaded || !fs::exists(request.directory / "run.json")) {
    return;
  }
  const Json stored = read_stored_json(request.directory / "run.json")
                          .value(Json::json_pointer("/plugin/fingerprint"), Json());
  if (stored.is_number() && !same_fingerprint(stored.get<double>(), loaded->fingerprint.value())) {
    throw InputError(
        fmt::format("{}: the plug-in gives other pressures than the \"{}\" with which the run in "
                    "{} began. Load that one, or start a new run",
                    loaded->file, loaded->name, request.directory.string()));
  }
}

}  // namespace moa
