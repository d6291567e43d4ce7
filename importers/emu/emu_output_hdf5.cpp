// reduced0D.h5, which has a dataset for each column of reduced0D.dat.
#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <map>

#include "core/base/errors.hpp"
#include "importers/emu/sample_log.hpp"
#include "io/files/hdf5.hpp"
#include "io/text/typed_words.hpp"

namespace moa::emu {
namespace {

bool has_hdf5_signature(const std::filesystem::path& path) {
  std::error_code ignored;
  std::string start(4, ' ');
  return path != "-" && std::filesystem::is_regular_file(path, ignored) &&
         std::ifstream(path, std::ios::binary).read(start.data(), 4) && start == "\x89HDF";
}

/// The columns that every sample needs.
std::vector<std::size_t> columns_of_a_sample(const OutputColumns& columns) {
  std::vector<std::size_t> used{columns.step, columns.time, columns.coherence};
  for (const auto& kind : columns.density) {
    used.insert(used.end(), kind.begin(), kind.begin() + columns.flavors);
  }
  return used;
}

class DatasetReader {
 public:
  explicit DatasetReader(const std::filesystem::path& path)
      : name_(path.string()), file_(hdf5::File::read_only(path)), titles_(file_.children()) {}

  Output read() {
    const OutputColumns columns = columns_by_title(
        {titles_.begin(), titles_.end()},
        [&](std::size_t, const std::string& problem) { throw InputError(name_ + ": " + problem); });
    std::vector<std::size_t> lengths;
    for (const std::size_t column : columns_of_a_sample(columns)) {
      lengths.push_back(values_of(column).size());
    }
    // Emu adds to one dataset after another, so a kill can leave some of them one longer.
    const auto [rows, most_rows] = std::ranges::minmax(lengths);
    if (most_rows > rows + 1) {
      throw InputError(name_, "the length of the datasets",
                       fmt::format("from {} to {}", rows, most_rows),
                       "each must have one value for each step");
    }
    SampleLog log;
    if (most_rows > rows) {
      log.warn(
          "The last step is missing from some datasets, and is left out. If Emu was restarted "
          "after such a kill, those datasets are one step ahead from there on.");
    }
    const OutputRow row{columns,
                        [&](std::size_t column, std::string_view) { return number(column); },
                        std::bind_front(&DatasetReader::refuse, this)};
    for (row_ = 0; row_ < rows; ++row_) {
      log.append(row);
    }
    return log.finish(name_);
  }

 private:
  [[noreturn]] void refuse(std::size_t column, const std::string& problem) const {
    throw InputError(
        fmt::format("{}: {}[{}]: {}", name_, excerpt_of(titles_[column]), row_, problem));
  }

  double number(std::size_t column) {
    const std::vector<double>& values = values_of(column);
    if (row_ >= values.size()) {
      refuse(column, "the dataset ends before this step");
    }
    return values[row_];
  }

  const std::vector<double>& values_of(std::size_t column) {
    if (!values_.contains(column)) {
      const hdf5::Node dataset = file_.open(titles_[column]);
      const hdf5::Extents shape =
          dataset.storage().holds_numbers ? dataset.shape() : hdf5::Extents();
      if (shape.size() != 1 || shape[0] > max_output_rows) {
        throw InputError(fmt::format("{}: {} must be a list of at most {} numbers", name_,
                                     excerpt_of(titles_[column]), max_output_rows));
      }
      // Emu makes a chunk of each number, and HDF5 takes kilobytes for each chunk of one read.
      constexpr std::size_t piece = 4096;
      std::vector<double>& values = values_[column] = std::vector<double>(shape[0]);
      for (std::size_t first = 0; first < values.size(); first += piece) {
        dataset.read({{first}, {std::min(piece, values.size() - first)}}, &values[first]);
      }
    }
    return values_[column];
  }

  std::string name_;
  hdf5::File file_;
  std::vector<std::string> titles_;
  std::map<std::size_t, std::vector<double>> values_;
  std::size_t row_ = 0;
};

}  // namespace

Output read_output_file(const std::filesystem::path& path) {
  if (!has_hdf5_signature(path)) {
    return read_output(read_input(path, max_output_bytes));
  }
  try {
    return DatasetReader(path).read();
  } catch (const RunError& error) {
    throw InputError(fmt::format("{}. The file is cut short or damaged, or Emu is still writing it",
                                 error.what()));
  }
}

}  // namespace moa::emu
