// The columns of Emu's particle file, in the three layouts that it has had:
//
//   2022 to 2024   momentum, then N, L and a matrix of unit trace for each kind, then Tr Hf
//   2024 to 2026   momentum, the matrices N and N̄, Tr HN and the volume in phase space
//   since 2026     the same and more, under a row of titles
//
// A matrix is its upper triangle by rows, with the real and the imaginary part off the diagonal.
#pragma once

#include <optional>

#include "core/case/case.hpp"
#include "io/text/input_text.hpp"

namespace moa::emu {

struct ParticleLayout {
  std::size_t width = 0;
  std::array<std::size_t, 4> momentum{};  // x, y, z and the energy
  PerSpecies<std::size_t> diagonal{};
  std::vector<std::size_t> coherences{};
  std::array<std::optional<std::size_t>, kind_count> trace{};  // where the matrix has unit trace
  std::optional<std::size_t> phase_volume{};
  std::vector<std::pair<std::size_t, std::string_view>> unknown{};  // with their titles
};

/// For a file without titles. None if Emu has never written rows of this width.
std::optional<ParticleLayout> layout_of_width(int flavors, std::size_t width);

/// "12 to 14, 16 or 17"
std::string known_widths(int flavors);

/// Throws InputError if a column is missing.
ParticleLayout layout_of_titles(int flavors, const std::vector<std::string_view>& titles,
                                const InputText& input);

}  // namespace moa::emu
