// Writing files so that a crash leaves the old contents or the new, never a part.
#pragma once

#include <filesystem>
#include <string>

namespace moa {

/// The suffix of a file that is still being written.
inline constexpr std::string_view partial_suffix = ".partial";

std::filesystem::path partial_path(const std::filesystem::path& path);

/// Throws InputError.
std::string read_text_file(const std::filesystem::path& path);

/// Writes under another name, syncs and renames. Throws RunError, as do the next two.
void write_text_file(const std::filesystem::path& path, const std::string& text);

void sync_file(const std::filesystem::path& path);

/// Syncs `from` to disk, renames it to `to`, and syncs the directory.
void commit_file(const std::filesystem::path& from, const std::filesystem::path& to);

/// Throws the error for a failed write, with the reason for `error_number`.
[[noreturn]] void throw_write_error(const std::filesystem::path& path, int error_number);

/// Whether a file is certain to have no other name, and to be open in no process. False on a
/// network's file system, where the readers on other machines cannot be known.
bool is_unshared(const std::filesystem::path& path);

}  // namespace moa
