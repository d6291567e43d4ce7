#include "studies/snapshots/crossing_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "core/base/errors.hpp"
#include "core/base/version.hpp"
#include "io/text/units.hpp"

namespace moa {
namespace {

constexpr const char* map_mark = "moaCrossingMap";
constexpr double unknown_value = std::numeric_limits<double>::quiet_NaN();

/// A longer axis is a list of cells, which nobody draws.
constexpr int longest_mapped_axis = 100'000;

struct MappedQuantity {
  const char* name;
  double (*of)(const CellCrossing&);
};

constexpr std::array<MappedQuantity, 4> mapped_quantities{
    {{"crossing", [](const CellCrossing& c) { return c.exists ? 1.0 : 0.0; }},
     {"depth", [](const CellCrossing& c) { return c.depth; }},
     {"rate_scale_per_s", [](const CellCrossing& c) { return c.rate_scale_per_s; }},
     {"box_survival", [](const CellCrossing& c) { return c.box_survival; }}}};

hdf5::File create_map_file(const std::filesystem::path& path, const Snapshot& snapshot,
                           std::size_t models, const Communicator& ranks) {
  ranks.on_root([&] {
    const double bytes = static_cast<double>(cells_in(snapshot.shape())) * sizeof(float) *
                         static_cast<double>(mapped_quantities.size() + models +
                                             (snapshot.has_mass_density() ? 1 : 0));
    std::error_code error;
    const auto room = static_cast<double>(std::filesystem::space(path.parent_path(), error).free);
    if (!error && bytes > room) {
      throw InputError(fmt::format("{}: the map of {} needs {}, but the disk has {} free",
                                   path.parent_path().string(), snapshot.path(),
                                   format_bytes(bytes), format_bytes(room)));
    }
  });
  return hdf5::File::create(path, ranks);
}

}  // namespace

CrossingMap::CrossingMap(const std::filesystem::path& path, const Snapshot& snapshot,
                         const ScanRequest& request, const Communicator& ranks)
    : path_(path),
      snapshot_(snapshot),
      ranks_(ranks),
      partial_(path),
      file_(create_map_file(partial_.path(), snapshot, request.models.size(), ranks)) {
  file_.set_number<std::int64_t>("moaFormat", scan_format);
  file_.set_text(map_mark, snapshot.path());
  file_.set_text("moaCommit", std::string(commit()));
  file_.set_text("software", "Moa");
  file_.set_text("softwareVersion", std::string(version()));
  file_.set_number<std::int64_t>("flavors", request.flavors);
  const hdf5::Extents shape = CellBox{{}, snapshot.shape()}.slab().count;
  datasets_.reserve(mapped_quantities.size() + 1);
  for (const MappedQuantity& quantity : mapped_quantities) {
    datasets_.push_back(file_.create_dataset<float>(quantity.name, shape));
  }
  if (snapshot.has_mass_density()) {
    datasets_.push_back(file_.create_dataset<float>("density_g_per_cm3", shape));
  }
  for (const theory::SubgridModel* model : request.models) {
    survivals_.push_back(
        file_.create_dataset<float>(fmt::format("{}_survival", model->name), shape));
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (snapshot.shape()[axis] > longest_mapped_axis) {
      continue;
    }
    if (const std::vector<double> line = snapshot.axis_cm(axis); !line.empty()) {
      file_.write_dataset(fmt::format("{}_cm", "xyz"[axis]), {line.size()}, line);
    }
  }
}

void CrossingMap::write(const ScannedSlab& slab) const {
  const std::size_t count = slab.box.cells();
  std::vector<float> values(count + 1);  // HDF5 wants a buffer for an empty slab too
  for (std::size_t q = 0; q < mapped_quantities.size(); ++q) {
    for (std::size_t n = 0; n < count; ++n) {
      const ScannedCell& cell = slab.cells[n];
      values[n] = static_cast<float>(
          cell.fault == CellFault::none ? mapped_quantities[q].of(cell.crossing) : unknown_value);
    }
    datasets_[q].write(slab.box.slab(), values.data());
  }
  for (std::size_t model = 0; model < survivals_.size(); ++model) {
    for (std::size_t n = 0; n < count; ++n) {
      values[n] = slab.cells[n].fault == CellFault::none
                      ? slab.survivals[n * survivals_.size() + model]
                      : static_cast<float>(unknown_value);
    }
    survivals_[model].write(slab.box.slab(), values.data());
  }
  if (datasets_.size() > mapped_quantities.size()) {
    std::ranges::transform(snapshot_.mass_density_g_per_cm3(slab.box), values.begin(),
                           [](double density) { return static_cast<float>(density); });
    datasets_.back().write(slab.box.slab(), values.data());
  }
}

void CrossingMap::write_growth(const std::vector<CrossingCell>& cells) const {
  std::vector<double> indices;
  std::vector<double> wavevectors;
  std::vector<double> rates;
  rates.reserve(cells.size());
  for (const CrossingCell& cell : cells) {
    const bool known = cell.fastest.known();
    indices.insert(indices.end(), cell.index.begin(), cell.index.end());
    const Vector3 k = (known ? 1 : unknown_value) * cell.fastest.k_per_cm;
    wavevectors.insert(wavevectors.end(), k.begin(), k.end());
    rates.push_back(known ? cell.fastest.growth_rate_per_s : unknown_value);
  }
  const hdf5::Node group = file_.create_group("growth");
  group.write_dataset("cell", {cells.size(), 3}, indices);
  group.write_dataset("growth_rate_per_s", {cells.size()}, rates);
  group.write_dataset("k_per_cm", {cells.size(), 3}, wavevectors);
}

void CrossingMap::finish() {
  datasets_.clear();
  survivals_.clear();
  file_.close();
  ranks_.barrier();
  ranks_.on_root([&] { commit_file(partial_.path(), path_); });
}

bool CrossingMap::is_one(const std::filesystem::path& path) {
  try {
    return hdf5::File::read_only(path).has_attribute(map_mark);
  } catch (const RunError&) {
    return false;
  }
}

}  // namespace moa
