// The results of runs that are already on disk. Nothing here writes.
#pragma once

#include "studies/store/result_files.hpp"

namespace moa {

/// The result again from the stored samples. `settings` may change the keys under `metrics`.
Result analyze_directory(const std::filesystem::path& directory,
                         const std::vector<std::string>& settings);

/// The result of a run in any state: its result.json if that is final and `metric_settings` is
/// empty, and otherwise from its samples. Throws InputError for a directory that holds no run.
Result stored_result(const std::filesystem::path& directory,
                     const std::vector<std::string>& metric_settings = {});

/// The same for a run that a `RunStore` found, with the metrics' options and the published values
/// of `wanted`.
Result stored_result_for(const Case& wanted, const std::filesystem::path& directory);

/// result.json counts only for the case that it was made with: case.json may have moved on.
bool is_final_result_of(const std::optional<Result>& result, const RunRequest& request);

/// Sorted, and none if it cannot be listed.
std::vector<std::filesystem::path> directories_below(const std::filesystem::path& directory);

}  // namespace moa
