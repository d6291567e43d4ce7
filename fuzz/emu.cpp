// Emu's inputs with its particle file, or its reduced0D.dat. Each input is tried as both.
// After a first line "HDF5", each line is a dataset of reduced0D.h5: its name and its numbers.
#include "importers/emu/emu.hpp"

#include <unistd.h>

#include <sstream>

#include "fuzzing.hpp"
#include "io/files/hdf5.hpp"

namespace {

using namespace moa;

void as_inputs(const InputText& text, const emu::ImportOptions& options) {
  try {
    const std::string imported = emu::import_inputs(text, options).text;
    fuzz::check_round_trip(case_from_json(Json::parse(imported), "imported"));
  } catch (const InputError&) {
    return;
  }
}

void as_output(const std::function<emu::Output()>& read) {
  try {
    const emu::Output output = read();
    for (std::size_t i = 1; i < output.samples.size(); ++i) {
      if (!(output.samples[i].time_s > output.samples[i - 1].time_s)) {
        throw std::logic_error("the samples are not in the order of time");
      }
    }
    fuzz::check_round_trip(emu::case_from_first_row(output, "first", "Emu"));
  } catch (const InputError&) {
    return;
  }
}

/// The file is well formed, since the checks of its bytes are the HDF5 library's and not Moa's.
void write_datasets(const std::filesystem::path& path, std::string_view text) {
  hdf5::File file = hdf5::File::create(path);
  std::istringstream lines{std::string(text)};
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    std::string name;
    words >> name;
    std::vector<double> values;
    for (std::string word; words >> word;) {
      values.push_back(std::strtod(word.c_str(), nullptr));
    }
    if (name.empty() || name.find_first_of(std::string_view("/.\0", 3)) != std::string::npos ||
        file.has(name)) {
      continue;
    }
    if (line.ends_with('g')) {
      std::ignore = file.create_group(name);
    } else {
      file.write_dataset(
          name,
          line.ends_with('m') ? hdf5::Extents{values.size(), 1} : hdf5::Extents{values.size()},
          values);
    }
  }
  file.close();
}

void as_hdf5_output(std::string_view text) {
  const std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("moa-fuzz-" + std::to_string(getpid()) + ".h5");
  write_datasets(path, text);
  as_output([&] { return emu::read_output_file(path); });
  std::filesystem::remove(path);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const fuzz::Files files(data, size);
  if (files.first.starts_with("HDF5\n")) {
    as_hdf5_output(files.first);
    return 0;
  }
  const InputText text("first", files.first);
  as_inputs(text, {.flavors = size % 2 == 0 ? 0 : 3, .read_file = files.reader()});
  as_output([&] { return emu::read_output(text); });
  return 0;
}
