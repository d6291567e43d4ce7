#include "importers/snapshots/snapshot_checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <numeric>

#include "core/base/errors.hpp"
#include "importers/snapshots/snapshot.hpp"

namespace moa {
namespace {

using snapshot_layout::Field;

/// A chunk is unpacked whole, so it sets the memory of a scan.
constexpr double most_cells_in_a_chunk = 1 << 23;

/// Above this size a file must store a byte for each thousand cells, which any compression leaves.
constexpr double most_cells_without_data = 1e8;

/// Of the last three axes. A double, as a file may declare more than an integer holds.
double declared_cells(const hdf5::Extents& shape) {
  return std::accumulate(shape.end() - 3, shape.end(), 1.0, [](double cells, std::size_t extent) {
    return cells * static_cast<double>(extent);
  });
}

std::string shape_text(const hdf5::Extents& shape) {
  return fmt::format("of shape [{}]", fmt::join(shape, ", "));
}

class DatasetChecks {
 public:
  DatasetChecks(const hdf5::File& file, const std::string& path, bool lab_frame)
      : file_(file), path_(path), required_(snapshot_layout::required(lab_frame)) {}

  Index3 check_all() {
    const Index3 cells = check_first();
    double stored_bytes = 0;
    for (const Field& field : required_) {
      stored_bytes += static_cast<double>(check_against_first(field, cells));
    }
    if (const auto count = static_cast<double>(cells_in(cells));
        count > most_cells_without_data && stored_bytes < count / 1000) {
      throw refusal(required_[0], shape_text(required_[0].shape(cells)),
                    fmt::format("the file stores only {} bytes for all those cells", stored_bytes));
    }
    std::vector<Field> optional{snapshot_layout::mass_density, snapshot_layout::electron_fraction};
    std::ranges::copy(snapshot_layout::coordinates, std::back_inserter(optional));
    std::ranges::copy(snapshot_layout::comoving_energies, std::back_inserter(optional));
    for (const Field& field : optional) {
      if (file_.has(field.name)) {
        check_against_first(field, cells);
      }
    }
    return cells;
  }

 private:
  [[nodiscard]] InputError refusal(const Field& field, const std::string& found,
                                   const std::string& allowed) const {
    return {path_, fmt::format("the dataset \"{}\"", field.name), found, allowed};
  }

  [[nodiscard]] hdf5::Node open(const Field& field) const {
    if (!file_.has(field.name)) {
      std::vector<std::string_view> names(required_.size());
      std::ranges::transform(required_, names.begin(), &Field::name);
      throw refusal(field, "missing", fmt::format("a snapshot needs {}", fmt::join(names, ", ")));
    }
    try {
      hdf5::Node dataset = file_.open(field.name);
      if (!dataset.storage().holds_numbers) {
        throw refusal(field, "not an array of numbers", "it must be one, as of float32 or float64");
      }
      return dataset;
    } catch (const RunError&) {
      throw refusal(field, "damaged, a link that leads nowhere, or in too new a format",
                    "this HDF5 library must be able to read it");
    }
  }

  [[nodiscard]] Index3 check_first() const {
    const hdf5::Extents shape = open(required_[0]).shape();
    if (shape.size() != 3 || declared_cells(shape) == 0) {
      throw refusal(required_[0], shape_text(shape),
                    "it must be [Nx, Ny, Nz], with at least one cell");
    }
    if (declared_cells(shape) > most_snapshot_cells ||
        std::ranges::max(shape) > most_cells_on_an_axis) {
      throw refusal(required_[0], shape_text(shape),
                    fmt::format("a snapshot may have at most {:.0e} cells, and {:.0e} on an axis",
                                most_snapshot_cells, double{most_cells_on_an_axis}));
    }
    return {static_cast<int>(shape[0]), static_cast<int>(shape[1]), static_cast<int>(shape[2])};
  }

  /// Returns the bytes that the file stores for the field.
  std::size_t check_against_first(const Field& field, const Index3& cells) {
    const hdf5::Node dataset = open(field);
    if (dataset.shape() != field.shape(cells)) {
      throw refusal(field, shape_text(dataset.shape()),
                    fmt::format("it must be {} to match \"{}\"", shape_text(field.shape(cells)),
                                required_[0].name));
    }
    const hdf5::Storage storage = dataset.storage();
    if (!storage.missing_filter.empty()) {
      throw refusal(field, "packed with the filter " + storage.missing_filter,
                    "this HDF5 library lacks it. Set HDF5_PLUGIN_PATH to its plug-in, or write the "
                    "file with gzip");
    }
    if (!storage.chunk.empty() && declared_cells(storage.chunk) > most_cells_in_a_chunk) {
      throw refusal(field, "stored in chunks " + shape_text(storage.chunk),
                    fmt::format("a chunk may have at most {} cells. h5repack makes smaller ones",
                                most_cells_in_a_chunk));
    }
    return storage.bytes;
  }

  const hdf5::File& file_;
  const std::string& path_;
  std::span<const Field> required_;
};

}  // namespace

hdf5::File open_snapshot_file(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored) && !std::filesystem::is_regular_file(path, ignored)) {
    throw InputError(path + ": this is not a regular file, but a snapshot must be an HDF5 file");
  }
  if (!std::ifstream(path)) {
    throw InputError(fmt::format("{}: cannot read the file: {}", path, std::strerror(errno)));
  }
  try {
    return hdf5::File::read_only(path);
  } catch (const RunError&) {
    throw InputError(path + ": this is not an HDF5 file, or it is cut short or damaged");
  }
}

bool holds_lab_frame(const hdf5::File& file) {
  const auto present = [&](std::span<const Field> fields) {
    return std::ranges::count_if(fields, [&](const Field& field) { return file.has(field.name); });
  };
  const auto comoving = present(snapshot_layout::comoving);
  return comoving < std::ssize(snapshot_layout::comoving) &&
         present(snapshot_layout::lab) > comoving;
}

Index3 checked_snapshot_shape(const hdf5::File& file, const std::string& path, bool lab_frame) {
  return DatasetChecks(file, path, lab_frame).check_all();
}

}  // namespace moa
