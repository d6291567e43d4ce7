#include "studies/store/emu_run.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/base/errors.hpp"
#include "importers/emu/emu.hpp"
#include "io/cases/case_io.hpp"
#include "io/text/typed_words.hpp"

namespace moa {
namespace {

namespace fs = std::filesystem;

Series series_of(const emu::Output& output) {
  Series series{.columns = {"t_s"}};
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int a = 0; a < output.flavors; ++a) {
      series.columns.push_back(element_name("N", output.flavors, kind, a, a));
    }
  }
  series.columns.push_back(element_name("abs_N", output.flavors, neutrino, 0, 1));
  for (const emu::Sample& sample : output.samples) {
    series.values.push_back(sample.time_s);
    for (const auto& kind : sample.density_per_cm3) {
      series.values.insert(series.values.end(), kind.begin(), kind.begin() + output.flavors);
    }
    series.values.push_back(sample.coherence_per_cm3);
  }
  return series;
}

Case case_of_emu_run(const fs::path& file, const std::string& inputs, emu::Output& output) {
  const auto imported = [&](const InputText& text, const fs::path& path) {
    return emu::case_from_inputs(
        text, {.name = emu::run_name(file), .folder = folder_of_input(path)}, output);
  };
  if (!inputs.empty()) {
    return imported(read_input(inputs), inputs);
  }
  const fs::path beside = folder_of_input(file) / "inputs";
  std::string problem = "Emu's inputs are not beside its output: --inputs FILE names them";
  if (std::error_code ignored; file != "-" && fs::is_regular_file(beside, ignored)) {
    try {
      return imported(read_input(beside), beside);
    } catch (const InputError& error) {
      problem = error.what();
    }
  }
  output.warnings.push_back(fmt::format(
      "The case holds only the moments of the first row, and no vacuum term. {}.", problem));
  return emu::case_from_first_row(output, input_name(file), emu::run_name(file));
}

}  // namespace

std::optional<fs::path> emu_output_at(const fs::path& path) {
  std::error_code ignored;
  if (!fs::is_directory(path, ignored)) {
    return path;
  }
  for (const char* name : {"reduced0D.dat", "reduced0D.h5"}) {
    if (fs::exists(path / name, ignored) && !fs::exists(path / "run.json", ignored)) {
      return path / name;
    }
  }
  return std::nullopt;
}

bool is_emu_output(const fs::path& path) {
  const std::optional<fs::path> file = emu_output_at(path);
  return file && file->filename().string().find("reduced0D") != std::string::npos &&
         file->extension() != ".json";
}

ExternalRun read_emu_run(const fs::path& output, const std::string& inputs,
                         const std::vector<std::string>& settings) {
  const std::string file = input_name(output);
  for (const std::string& setting : settings) {
    if (!folded(setting).starts_with("metrics") && !folded(setting).starts_with("name")) {
      throw InputError(file, "--set", quoted_excerpt(setting),
                       "analyze runs nothing, so only name and the keys under metrics can change");
    }
  }
  emu::Output found = emu::read_output_file(output);
  Case setup = case_of_emu_run(output, inputs, found);
  setup.metrics.decoherence_delay_s = usual_decoherence_delay_s;
  Json keys = case_to_json(setup);
  apply_settings(keys, settings, file);
  found.warnings.insert(
      found.warnings.begin(),
      "Emu's amplitude is a root mean square over cells, of the coherences of neutrinos and "
      "antineutrinos together. Moa's is the mean of |N_ex|, so growth rates compare, and "
      "amplitudes do not.");
  return {emu_method_name, case_from_json(keys, file), series_of(found), found.samples.back().step,
          found.warnings};
}

}  // namespace moa
