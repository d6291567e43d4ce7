// The directory of a run: what it was asked to be, and who may write it. docs/files.md describes
// it.
#pragma once

#include "core/case/case.hpp"
#include "io/files/directories.hpp"
#include "io/files/json.hpp"

namespace moa {

/// One case, for some methods and a number of consecutive seeds.
struct RunRequest {
  Case setup;
  std::vector<std::string> methods;
  int seeds = 1;
  std::filesystem::path directory{};
  std::string reference{};  // empty for the default

  /// Members are the runs of the single seeds, from 0. The first lies in `directory` itself.
  [[nodiscard]] Case member_case(int member) const;
  [[nodiscard]] std::filesystem::path member_directory(int member) const;

  /// In any order.
  [[nodiscard]] bool has_same_methods(const RunRequest& other) const;
};

/// Whether it has a run.json of Moa's.
bool is_run_directory(const std::filesystem::path& directory);

/// Makes and locks the directory of a new run, and stores the request in it. One that is not empty
/// is refused, unless `overwrite` allows the removal of Moa's own files. A user's file that has
/// one of their names is renamed, with a message. Collective.
[[nodiscard]] DirectoryLock start_run_directory(const RunRequest& request, bool overwrite,
                                                const Communicator& ranks);

/// Removes the files of the run in a directory, and the directory if it holds no others.
void remove_run(const std::filesystem::path& directory);

/// Writes case.json for each member.
void store_cases(const RunRequest& request);

/// The request stored in a directory, with `--set` arguments applied. Throws InputError if it is
/// not a run's directory.
RunRequest load_request(const std::filesystem::path& directory,
                        const std::vector<std::string>& settings = {});

/// Throws InputError if the run in the request's directory began with a plug-in that gives other
/// pressures than the one now loaded.
void check_same_plugin(const RunRequest& request);

/// Reads one of Moa's own JSON files. Throws InputError if it is damaged, or of a newer format.
Json read_stored_json(const std::filesystem::path& file);

}  // namespace moa
