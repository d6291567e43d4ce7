#pragma once

#include "studies/store/external_run.hpp"

namespace moa {

/// Emu's reduced0D.dat or .h5 for a path that is such a file, or a folder that has one and no run
/// of Moa's.
std::optional<std::filesystem::path> emu_output_at(const std::filesystem::path& path);

/// For a command that also takes cases, and so goes by the file's name.
bool is_emu_output(const std::filesystem::path& path);

/// The run in `output`. Its case is imported from `inputs`, or if that is empty from the file
/// "inputs" beside it, or else made from its first row. Throws InputError.
ExternalRun read_emu_run(const std::filesystem::path& output, const std::string& inputs,
                         const std::vector<std::string>& settings);

}  // namespace moa
