// The versions of stored files. docs/files.md says what a version promises.
#pragma once

#include <cstdint>
#include <filesystem>

namespace moa {

/// The version of run.json, result.json, METHOD.json, the CSV files and METHOD.h5.
inline constexpr int result_format = 1;

/// The version of a sweep's files, and the name of the one that makes a directory a sweep's.
inline constexpr int sweep_format = 1;
inline constexpr const char* sweep_journal_name = "sweep.jsonl";

/// Throws InputError if `found` is newer than `known`.
void check_format(const std::filesystem::path& file, std::int64_t found, int known);

}  // namespace moa
