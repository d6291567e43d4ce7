#pragma once

#include <filesystem>

#include "core/case/case.hpp"

namespace moa {

/// A complete, unstable case, whose gas depends on the seed alone. Odd seeds have a deep crossing
/// and even seeds a shallow one; all but multiples of three have heavy flavors as in a merger. The
/// fastest mode lies along z, and on a line the PIC resolves it in a few seconds.
Case random_unstable_case(std::int64_t seed, int dimensions = 1);

/// The gases of those cases for consecutive seeds, as a table for `moa sweep --rows`. The box, the
/// times and the schemes are left to the automatic set-up.
std::string random_gas_table(std::int64_t first_seed, int count);

/// Writes `directory/random-SEED.json` for consecutive seeds, and returns the files' names.
std::vector<std::string> write_random_cases(std::int64_t first_seed, int count, int dimensions,
                                            const std::filesystem::path& directory, bool overwrite);

}  // namespace moa
