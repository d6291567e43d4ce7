#include "simulation/sampling/late_profiles.hpp"

#include "simulation/sampling/layers.hpp"

namespace moa {

std::string drift_column_of(int flavors, int kind, int flavor) {
  return element_name("drift_N", flavors, kind, flavor, flavor);
}

void append_late_profile(const Block& block, const MomentFields& total, LateSamples& late) {
  for (const int moment : {0, 1 + axis_of_profile(block.grid)}) {
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int a = 0; a < total.flavors(); ++a) {
        const std::span<const double> field = total.field(kind, moment, a);
        std::ranges::copy(layer_means(block, [&](std::size_t cell) { return field[cell]; }),
                          std::back_inserter(late.profiles));
      }
    }
  }
}

Series mean_late_profile(const Grid& grid, int flavors, const LateSamples& late) {
  const int axis = axis_of_profile(grid);
  const std::size_t samples = late.fluxes.rows();
  const std::size_t half = samples / 2;
  const int species = kind_count * flavors;
  Series profile;
  for (int layer = 0; layer < grid.cells[axis] && samples > 0; ++layer) {
    const auto mean = [&](int field, std::size_t first, std::size_t count) {
      double sum = 0;
      for (std::size_t sample = first; sample < first + count; ++sample) {
        sum += late.profiles[(sample * 2 * species + field) * grid.cells[axis] + layer];
      }
      return sum / static_cast<double>(count);
    };
    Series::Row row{coordinate_of_layer(grid, layer)};
    const auto add_columns = [&](const auto& column) {
      for (int kind = 0; kind < kind_count; ++kind) {
        for (int a = 0; a < flavors; ++a) {
          row.push_back(column(kind, a, kind * flavors + a));
        }
      }
    };
    add_columns([&](int kind, int a, int field) {
      return std::pair(element_name("N", flavors, kind, a, a), mean(field, 0, samples));
    });
    add_columns([&](int kind, int a, int field) {
      return std::pair(flux_column(flavors, kind, a, axis), mean(species + field, 0, samples));
    });
    if (half > 0) {
      add_columns([&](int kind, int a, int field) {
        return std::pair(drift_column_of(flavors, kind, a),
                         mean(field, samples - half, half) - mean(field, 0, half));
      });
    }
    profile.append(row);
  }
  return profile;
}

}  // namespace moa
