#include "simulation/sampling/late_samples.hpp"

#include <fmt/format.h>

#include <map>

namespace moa {

std::string flux_column(int flavors, int kind, int flavor, int axis) {
  return fmt::format("{}_{}", element_name("F", flavors, kind, flavor, flavor), "xyz"[axis]);
}

void LateSamples::drop_before(double time_s) {
  std::ptrdiff_t early = 0;
  while (early < static_cast<std::ptrdiff_t>(fluxes.rows()) && fluxes.at(early, "t_s") < time_s) {
    ++early;
  }
  if (early > 0) {
    const auto of_sample = static_cast<std::ptrdiff_t>(profiles.size() / fluxes.rows());
    profiles.erase(profiles.begin(), profiles.begin() + early * of_sample);
  }
  fluxes.values.erase(fluxes.values.begin(),
                      fluxes.values.begin() + early * std::ssize(fluxes.columns));
  conversion.erase(conversion.begin(),
                   conversion.begin() + early * static_cast<std::ptrdiff_t>(directions.rows()));
}

Series LateSamples::survival_by_direction() const {
  Series table;
  for (std::size_t d = 0; d < directions.rows(); ++d) {
    double sum = 0;
    for (std::size_t sample = 0; sample < fluxes.rows(); ++sample) {
      sum += conversion[sample * directions.rows() + d];
    }
    Series::Row row;
    for (const std::string& column : directions.columns) {
      row.emplace_back(column, directions.at(d, column));
    }
    row.emplace_back("survival", 1 - sum / static_cast<double>(fluxes.rows()));
    table.append(row);
  }
  return table;
}

void LateSamples::write(const hdf5::Node& group) const {
  fluxes.write(group.create_group("fluxes"));
  directions.write(group.create_group("directions"));
  group.write_dataset("conversion", {fluxes.rows(), directions.rows()}, conversion);
  if (!profiles.empty()) {
    group.write_dataset("profiles", {fluxes.rows(), profiles.size() / fluxes.rows()}, profiles);
  }
}

LateSamples LateSamples::read(const hdf5::Node& group) {
  return {Series::read(group.open("fluxes")), Series::read(group.open("directions")),
          group.read_dataset<float>("conversion"),
          group.has("profiles") ? group.read_dataset<double>("profiles") : std::vector<double>()};
}

DirectionSurvival::DirectionSurvival(int flavors, std::span<const Ray> rays) {
  std::map<Vector3, std::size_t> places;
  for (const Ray& ray : rays) {
    const auto [place, is_new] = places.emplace(ray.direction.velocity, directions_.size());
    if (is_new) {
      directions_.push_back({ray.direction});
    }
    direction_of_ray_.push_back(place->second);
    for (int kind = 0; kind < kind_count; ++kind) {
      const auto& densities = ray.density_per_cm3[kind];
      directions_[place->second].excess_per_cm3[kind] +=
          densities[0] - (densities[1] + densities[2]) / (flavors - 1);
    }
  }
}

void DirectionSurvival::append(const RayMeans& means, LateSamples& late) const {
  std::vector<double> loss_times_excess(directions_.size());
  for (std::size_t r = 0; r < means.rays.size(); ++r) {
    const std::size_t d = direction_of_ray_[r];
    for (int kind = 0; kind < kind_count; ++kind) {
      const double loss =
          means.rays[r].density_per_cm3[kind][0] - means.density_per_cm3[r][kind][0];
      loss_times_excess[d] += loss * directions_[d].excess_per_cm3[kind];
    }
  }
  const bool is_first = late.directions.rows() == 0;
  for (std::size_t d = 0; d < directions_.size(); ++d) {
    const auto& [v, weight] = directions_[d].direction;
    const auto [excess, excess_bar] = directions_[d].excess_per_cm3;
    const double square = excess * excess + excess_bar * excess_bar;
    late.conversion.push_back(square > 0 ? static_cast<float>(loss_times_excess[d] / square) : 0);
    if (is_first) {
      late.directions.append({{"vx", v[0]},
                              {"vy", v[1]},
                              {"vz", v[2]},
                              {"weight", weight},
                              {"lepton_number_per_cm3", excess - excess_bar}});
    }
  }
}

}  // namespace moa
