#include "importers/rhea/rhea_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/points/gas_points.hpp"

namespace moa::rhea {
namespace {

constexpr int components = 4;
constexpr int density_component = 3;

/// A flux factor that only single precision's round-off lifts above 1 becomes 1.
Vector3 flux_factor_of(double density_per_cm3, const Vector3& flux_per_cm3) {
  constexpr double round_off = 1e-6;
  if (flux_per_cm3 == Vector3{}) {
    return {};
  }
  const Vector3 f{flux_per_cm3[0] / density_per_cm3, flux_per_cm3[1] / density_per_cm3,
                  flux_per_cm3[2] / density_per_cm3};
  return norm(f) > 1 && norm(f) < 1 + round_off ? clamped_components(direction_of(f)) : f;
}

Point point_of_gas(std::size_t index, int flavors, std::span<const double> stored) {
  Point point{fmt::format("row {}", index), {flavors}};
  for (int flavor = 0; flavor < flavors; ++flavor) {
    for (int kind = 0; kind < kind_count; ++kind) {
      const auto at = [&](int component) {
        return stored[(component * kind_count + kind) * flavors + flavor];
      };
      add_species_values(point, at(density_component),
                         flux_factor_of(at(density_component), {at(0), at(1), at(2)}));
    }
  }
  return point;
}

hdf5::Extents checked_shape(const hdf5::Node& dataset, const std::string& path) {
  const hdf5::Storage storage = dataset.storage();
  const hdf5::Extents shape = storage.holds_numbers ? dataset.shape() : hdf5::Extents();
  if (shape.size() != 4 || shape[0] == 0 || shape[1] != components || shape[2] != kind_count ||
      shape[3] < 2 || shape[3] > max_flavors) {
    throw InputError(path, fmt::format("the shape of {}", initial_name),
                     fmt::format("[{}]", fmt::join(shape, ", ")),
                     "it must hold numbers as [points, 4, 2, flavors], with 2 or 3 flavors");
  }
  check_point_count(path, fmt::format("the length of {}", initial_name),
                    static_cast<double>(shape[0]));
  return shape;
}

}  // namespace

bool is_moment_list(const hdf5::File& file) { return file.has(initial_name); }

Points read_moment_list(const hdf5::File& file, const std::string& path) try {
  const hdf5::Extents shape = checked_shape(file.open(initial_name), path);
  const auto flavors = static_cast<int>(shape[3]);
  Points points{.source = path, .row_columns = {{"flavors"}}};
  for (int flavor = 0; flavor < flavors; ++flavor) {
    for (int kind = 0; kind < kind_count; ++kind) {
      add_species_columns(points, species_name(flavors, kind, flavor));
    }
  }
  const std::vector<double> values = file.read_dataset<double>(initial_name);
  const std::size_t size = values.size() / shape[0];
  for (std::size_t row = 0; row < shape[0]; ++row) {
    points.add_row(point_of_gas(row, flavors, std::span(values).subspan(row * size, size)));
  }
  return points;
} catch (const RunError&) {
  throw InputError(
      fmt::format("{}: the dataset \"{}\" is damaged: HDF5 cannot read it", path, initial_name));
}

void GasList::add(const GasMoments& gas) {
  ++count_;
  for_each_index({components, kind_count, flavors_}, [&](const Index3& index) {
    const auto [component, kind, flavor] = index;
    const SpeciesMoments& species = gas[kind][flavor];
    values_.push_back(component == density_component ? species.density_per_cm3
                                                     : species.flux_per_cm3[component]);
  });
}

void GasList::write(const hdf5::Node& file, const std::string& name) const {
  file.write_dataset(name, {count_, components, kind_count, static_cast<std::size_t>(flavors_)},
                     values_);
}

}  // namespace moa::rhea
