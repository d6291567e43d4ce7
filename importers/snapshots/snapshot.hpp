// A merger snapshot in HDF5, in the fluid's frame or the lab's. docs/snapshots.md has the layouts.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "importers/snapshots/slabs.hpp"
#include "importers/snapshots/snapshot_cell.hpp"

namespace moa {

inline constexpr double most_snapshot_cells = 1e10;
inline constexpr int most_cells_on_an_axis = 1'000'000'000;

/// What the file stores for a box of cells, one component after another.
struct SnapshotSlab {
  CellBox box;
  std::vector<double> values;
};

/// What else the file says of a cell. A value that is missing or not finite is left out.
struct CellSurroundings {
  std::optional<Vector3> position_cm;
  std::optional<double> density_g_per_cm3;
  std::optional<double> electron_fraction;
};

/// Each rank opens the file for itself. Every failure is an InputError that names the dataset.
class Snapshot {
 public:
  explicit Snapshot(std::string path);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const Index3& shape() const { return shape_; }
  [[nodiscard]] bool lab_frame() const { return lab_frame_; }
  [[nodiscard]] Slabs slabs(int workers) const;

  /// The slab's memory grows to hold `capacity` cells, and is used again by the next call.
  void read(const CellBox& box, std::size_t capacity, SnapshotSlab& slab) const;

  /// The nth cell of a slab. Unlike the other calls, it may be made by any thread.
  [[nodiscard]] SnapshotCell cell(const SnapshotSlab& slab, std::size_t n) const;

  [[nodiscard]] SnapshotCell cell(const Index3& index) const;
  [[nodiscard]] CellSurroundings surroundings(const Index3& index) const;

  /// ΣJ/Σn in the fluid's frame, of a cell without a fault.
  [[nodiscard]] std::optional<double> mean_energy_MeV(const Index3& index) const;

  /// "n_e(1|ccm) = 1e+33, fn_e(1|ccm) = [0, 0, nan], ...", for a message.
  [[nodiscard]] std::string stored_values(const Index3& index) const;

  [[nodiscard]] bool has_mass_density() const;
  [[nodiscard]] std::vector<double> mass_density_g_per_cm3(const CellBox& box) const;

  /// The values of an optional dataset in a box. Empty if the file lacks it.
  [[nodiscard]] std::vector<double> optional_values(const char* name, const CellBox& box) const;

  /// An axis's coordinate along the line through the middle cell. Empty if the file lacks it.
  [[nodiscard]] std::vector<double> axis_cm(int axis) const;

 private:
  void read_field(const char* name, const hdf5::Slab& slab, double* values) const;
  [[nodiscard]] std::optional<double> finite_value(const char* name, const Index3& index) const;

  std::string path_;
  hdf5::File file_;
  bool lab_frame_;
  Index3 shape_;
};

}  // namespace moa
