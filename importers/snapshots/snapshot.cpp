#include "importers/snapshots/snapshot.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/errors.hpp"
#include "importers/snapshots/snapshot_checks.hpp"

namespace moa {
namespace {

CellBox single_cell(const Index3& index) { return {index, {1, 1, 1}}; }

std::size_t values_of_a_cell(bool lab_frame) {
  std::size_t count = 0;
  for (const auto& field : snapshot_layout::required(lab_frame)) {
    count += field.components;
  }
  return count;
}

}  // namespace

Snapshot::Snapshot(std::string path)
    : path_(std::move(path)),
      file_(open_snapshot_file(path_)),
      lab_frame_(holds_lab_frame(file_)),
      shape_(checked_snapshot_shape(file_, path_, lab_frame_)) {}

Slabs Snapshot::slabs(int workers) const {
  // The fluxes are most of the data, so their chunks decide.
  const hdf5::Extents stored =
      file_.open(snapshot_layout::required(lab_frame_).back().name).storage().chunk;
  Index3 chunk{1, 1, 1};
  for (std::size_t axis = 1; axis < stored.size(); ++axis) {
    chunk.at(axis - 1) = static_cast<int>(stored[axis]);
  }
  constexpr std::size_t most_values = 25'000'000;
  return {shape_, chunk, workers,
          static_cast<std::int64_t>(most_values / values_of_a_cell(lab_frame_))};
}

void Snapshot::read_field(const char* name, const hdf5::Slab& slab, double* values) const {
  try {
    file_.open(name).read(slab, values);
  } catch (const RunError&) {
    throw InputError(fmt::format("{}: the dataset \"{}\" is damaged: HDF5 cannot read it from [{}]",
                                 path_, name, fmt::join(slab.start, ", ")));
  }
}

void Snapshot::read(const CellBox& box, std::size_t capacity, SnapshotSlab& slab) const {
  slab.box = box;
  if (box.cells() == 0) {
    return;
  }
  slab.values.resize(values_of_a_cell(lab_frame_) * std::max(capacity, box.cells()));
  double* next = slab.values.data();
  for (const auto& field : snapshot_layout::required(lab_frame_)) {
    read_field(field.name, box.slab(field.components), next);
    next += field.components * box.cells();
  }
}

SnapshotCell Snapshot::cell(const SnapshotSlab& slab, std::size_t n) const {
  const std::size_t stride = slab.box.cells();
  std::size_t component = 0;
  // Braces evaluate from left to right, which is the layout's order.
  const auto next = [&] { return slab.values[n + stride * component++]; };
  const auto vector = [&] { return Vector3{next(), next(), next()}; };
  if (!lab_frame_) {
    return cell_from_comoving({{{next(), vector()}, {next(), vector()}, {next(), vector()}}});
  }
  const Spacetime spacetime{next(), vector(), {next(), next(), next(), next(), next(), next()}};
  const Vector3 velocity = vector();
  std::array<LabSpecies, 3> species;
  for (LabSpecies& one : species) {
    one.mean_energy_MeV = next();
    one.erg_per_cm3 = {next(), vector()};
  }
  return cell_from_lab(spacetime, velocity, species);
}

SnapshotCell Snapshot::cell(const Index3& index) const {
  SnapshotSlab slab;
  read(single_cell(index), 1, slab);
  return cell(slab, 0);
}

std::optional<double> Snapshot::finite_value(const char* name, const Index3& index) const {
  if (!file_.has(name)) {
    return std::nullopt;
  }
  double value = 0;
  read_field(name, single_cell(index).slab(), &value);
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

CellSurroundings Snapshot::surroundings(const Index3& index) const {
  CellSurroundings found{std::nullopt, finite_value(snapshot_layout::mass_density.name, index),
                         finite_value(snapshot_layout::electron_fraction.name, index)};
  const auto coordinate = [&](int axis) {
    return finite_value(snapshot_layout::coordinates[axis].name, index);
  };
  if (const auto x = coordinate(0), y = coordinate(1), z = coordinate(2); x && y && z) {
    found.position_cm = {*x, *y, *z};
  }
  return found;
}

std::optional<double> Snapshot::mean_energy_MeV(const Index3& index) const {
  const SnapshotCell neutrinos = cell(index);
  const Vector3 densities{neutrinos.electron.density_per_cm3,
                          neutrinos.antielectron.density_per_cm3,
                          4 * neutrinos.heavy.density_per_cm3};
  double energy_MeV_per_cm3 = 0;
  for (int s = 0; s < 3; ++s) {
    const std::optional<double> stored = finite_value(
        (lab_frame_ ? snapshot_layout::mean_energies : snapshot_layout::comoving_energies)[s].name,
        index);
    if (densities[s] > 0 && stored.value_or(0) <= 0) {
      return std::nullopt;
    }
    energy_MeV_per_cm3 +=
        stored.value_or(0) * (lab_frame_ ? densities[s] : 1 / snapshot_layout::erg_per_MeV);
  }
  const double mean = energy_MeV_per_cm3 / (densities[0] + densities[1] + densities[2]);
  return std::isfinite(mean) ? std::optional(mean) : std::nullopt;
}

std::string Snapshot::stored_values(const Index3& index) const {
  std::string text;
  for (const auto& field : snapshot_layout::required(lab_frame_)) {
    std::vector<double> values(field.components);
    read_field(field.name, single_cell(index).slab(field.components), values.data());
    const std::string numbers = fmt::format("{:.7g}", fmt::join(values, ", "));
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", field.name,
                        field.components > 1 ? "[" + numbers + "]" : numbers);
  }
  return text;
}

bool Snapshot::has_mass_density() const { return file_.has(snapshot_layout::mass_density.name); }

std::vector<double> Snapshot::mass_density_g_per_cm3(const CellBox& box) const {
  return optional_values(snapshot_layout::mass_density.name, box);
}

std::vector<double> Snapshot::optional_values(const char* name, const CellBox& box) const {
  std::vector<double> values(file_.has(name) ? box.cells() : 0);
  if (!values.empty()) {
    read_field(name, box.slab(), values.data());
  }
  return values;
}

std::vector<double> Snapshot::axis_cm(int axis) const {
  CellBox line = single_cell({shape_[0] / 2, shape_[1] / 2, shape_[2] / 2});
  line.start[axis] = 0;
  line.count[axis] = shape_[axis];
  return optional_values(snapshot_layout::coordinates.at(axis).name, line);
}

}  // namespace moa
