// Which of Emu's keys a case can do without. Any other that is not carried over is marked as
// changing the physics, since Emu gains keys faster than Moa learns of them.
#pragma once

#include "importers/emu/emu_settings.hpp"

namespace moa::emu {

enum class Branch : std::uint8_t { release, development };

/// Sorts out the keys that are harmless, and marks the switches for what Moa does not have. It
/// throws nothing, so the marks are there even if the import then fails.
void judge_keys(Settings& settings, Branch branch);

}  // namespace moa::emu
