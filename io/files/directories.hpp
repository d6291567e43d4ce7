// Directories for output: their names, their locks, and the refusal to write over a user's files.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/compute/communicator.hpp"

namespace moa {

/// While it lives, no other Moa process writes the directory. Collective; the root holds the lock.
class DirectoryLock {
 public:
  DirectoryLock(const std::filesystem::path& directory, const Communicator& ranks);
  DirectoryLock(DirectoryLock&& other) noexcept;
  DirectoryLock(const DirectoryLock&) = delete;
  DirectoryLock& operator=(const DirectoryLock&) = delete;
  DirectoryLock& operator=(DirectoryLock&&) = delete;
  ~DirectoryLock();

 private:
  int descriptor_ = -1;
};

/// With its parents. Throws RunError.
void make_directories(const std::filesystem::path& directory);

/// The start of a file's name, which ends in "-". Letters and digits stay, in any script. Nothing
/// that could leave the directory does.
std::string safe_file_name(const std::string& name);

/// Makes a new directory under `parent`, named after the case. Collective.
std::filesystem::path new_results_directory(const std::string& case_name, const Communicator& ranks,
                                            const std::filesystem::path& parent = "results");

/// All that a directory holds, but for its lock.
std::vector<std::filesystem::path> entries_of(const std::filesystem::path& directory);

/// Whether Moa was killed in a directory before its first file there was whole. Such a directory
/// counts as empty.
bool was_claimed_but_not_used(const std::filesystem::path& directory);

/// Throws InputError if `directory` is a file, or if it holds something and not `may_be_used`. The
/// message then ends in `other_advice`.
void refuse_unfit_out(const std::filesystem::path& directory, bool may_be_used,
                      std::string_view other_advice = "");

/// Throws InputError if a file exists and not `overwrite`. `option` is what named it.
void refuse_existing_file(const std::filesystem::path& file, bool overwrite,
                          std::string_view option);

/// Throws the InputError for a file that has one of Moa's names, but that Moa did not write.
[[noreturn]] void refuse_foreign_file(const std::filesystem::path& file);

/// Makes and locks a directory that `refuse_unfit_out` accepts. Collective.
[[nodiscard]] DirectoryLock claim_directory(const std::filesystem::path& directory, bool overwrite,
                                            const Communicator& ranks,
                                            std::string_view other_advice = "");

/// `directory/STEM-N.json`, for the first N that is free.
std::filesystem::path numbered_json(const std::filesystem::path& directory,
                                    const std::string& stem);

}  // namespace moa
