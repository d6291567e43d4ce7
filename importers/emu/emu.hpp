// The files of Emu (github.com/AMReX-Astro/Emu), a PIC code. docs/emu.md says how they are read.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/case/case.hpp"
#include "io/text/input_text.hpp"

namespace moa::emu {

struct ImportOptions {
  std::string name = "Emu";
  int flavors = 0;  // Emu fixes them when it is compiled. 0: those of the particle file, or else 2
  std::filesystem::path folder;  // in which the particle file is looked for
  FileReader read_file = read_named_file;
};

struct ImportedCase {
  std::string text;                      // a case that Moa accepts, as JSON
  std::vector<std::string> not_carried;  // "KEY = VALUE: why", those that change the physics first
  std::vector<std::string> changes_of_physics;  // those alone
  std::vector<std::string> notes;               // on what was carried over with a difference
};

/// From the `inputs` of either branch. Throws InputError.
ImportedCase import_inputs(const InputText& inputs, const ImportOptions& options);

inline constexpr std::size_t max_output_bytes = 256 * mebibyte;

/// One row of reduced0D.dat. Densities are means over the domain.
struct Sample {
  std::int64_t step = 0;
  double time_s = 0;
  PerSpecies<double> density_per_cm3{};
  double coherence_per_cm3 = 0;  // the root mean square over cells, of all pairs and both kinds
};

struct Output {
  int flavors = 2;
  std::vector<Sample> samples;  // at least two, in the order of time
  PerSpecies<Vector3> first_flux_per_cm3{};
  std::vector<std::string> warnings;
};

/// Reads reduced0D.dat. Throws InputError.
Output read_output(const InputText& input);

/// Reads that file or reduced0D.h5, whichever `path` holds. Throws InputError.
Output read_output_file(const std::filesystem::path& path);

/// The imported case, if `output` can have come from `inputs`. `output` gains a warning for each
/// change of physics. Both of these throw InputError.
Case case_from_inputs(const InputText& inputs, ImportOptions options, Output& output);

/// A case with the densities and fluxes with which `output` begins. `file` names it in messages.
Case case_from_first_row(const Output& output, const std::string& file, const std::string& name);

/// The name of the folder of `file`, after which an Emu run is usually named.
std::string run_name(const std::filesystem::path& file);

}  // namespace moa::emu
