#include "studies/closures/random_case.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <omp.h>

#include <numbers>
#include <random>

#include "core/base/errors.hpp"
#include "core/base/rounding.hpp"
#include "core/compute/side_by_side.hpp"
#include "core/physics/angular_shape.hpp"
#include "io/cases/case_io.hpp"
#include "io/files/directories.hpp"
#include "io/files/files.hpp"
#include "io/points/gas_points.hpp"
#include "methods/pic/pic_method.hpp"
#include "simulation/setup/automatic_setup.hpp"
#include "simulation/setup/run_plan.hpp"
#include "theory/linear_theory.hpp"

namespace moa {
namespace {

constexpr double shallowest_deep_crossing = 0.15;

/// The standard fixes the engine's output, but not that of its distributions.
class CaseDraws {
 public:
  explicit CaseDraws(std::int64_t seed) : engine_(static_cast<std::uint64_t>(seed)) {}

  double between(double low, double high) {
    return std::lerp(low, high, std::ldexp(static_cast<double>(engine_() >> 11), -53));
  }

  Vector3 vector(double shortest, double longest) {
    const double z = between(-1, 1);
    const double angle = between(0, 2 * std::numbers::pi);
    const double across = std::sqrt(1 - z * z);
    return between(shortest, longest) *
           Vector3{across * std::cos(angle), across * std::sin(angle), z};
  }

 private:
  std::mt19937_64 engine_;
};

/// A maximum-entropy lobe is ∝ exp(Z·v + `log_height`).
struct LobeExponent {
  explicit LobeExponent(const Vector3& flux_factor) {
    const double length = std::max(norm(flux_factor), 1e-9);
    const double sharpness = inverse_langevin(length);
    z = (sharpness / length) * flux_factor;
    log_height = std::log(sharpness / std::sinh(sharpness));
  }

  Vector3 z{};
  double log_height = 0;
};

/// Two lobes are equal on a circle, which is at `offset` from the centre of the sphere of
/// directions: 0 is the deepest crossing, and at ±1 they only touch.
EnergyGroup draw_neutrinos(CaseDraws& draws, bool deep, bool heavy) {
  EnergyGroup group{.energy_MeV = 50};
  Species& e = group.species[neutrino][0];
  Species& ebar = group.species[antineutrino][0];
  e.density_per_cm3 = 1e33 * std::exp(draws.between(-1, 1));
  e.flux_factor = draws.vector(0, 0.35);
  ebar.flux_factor = e.flux_factor + draws.vector(0.05, 0.45);
  const double side = draws.between(-1, 1);
  const double offset = std::copysign(deep ? draws.between(0, 0.4) : draws.between(0.4, 0.8), side);
  const LobeExponent first(e.flux_factor);
  const LobeExponent second(ebar.flux_factor);
  ebar.density_per_cm3 = e.density_per_cm3 * std::exp(first.log_height - second.log_height +
                                                      offset * norm(first.z - second.z));
  if (heavy) {
    // They decouple first, so they are fewer and more forward-peaked.
    Species& x = group.species[neutrino][1];
    x.density_per_cm3 = draws.between(0.1, 0.7) * std::min(e.density_per_cm3, ebar.density_per_cm3);
    const double peaking = draws.between(1, 1.5);
    x.flux_factor = (peaking / 2) * (e.flux_factor + ebar.flux_factor) + draws.vector(0, 0.1);
    group.species[antineutrino][1] = x;
  }
  return group;
}

/// Chooses the times and the directions. False if the PIC would be slow, or miss the mode.
bool fit_run_to_fastest_mode(Case& setup) {
  const theory::Mode peak =
      theory::LinearTheory(setup).multi_angle_peak(theory::Wavevectors::modes_of(make_grid(setup)));
  if (!peak.unstable()) {
    return false;
  }
  // Saturation comes after about 18 e-folds, whatever the closure that is to be scored does.
  setup.time.sample_every_s = rounded_to_digits(0.25 / peak.growth_rate_per_s, 2);
  setup.time.end_s = rounded_to_digits(280 * setup.time.sample_every_s.value(), 4);
  for (const int directions : {96, 192, 384}) {
    setup.pic.directions = directions;
    const RunPlan plan = plan_run(setup, pic_method(), 1);
    constexpr double most_particle_steps = 8e7;
    if (plan.steps * directions * static_cast<double>(plan.needs.grid.cell_count()) >
        most_particle_steps) {
      return false;
    }
    if (plan.needs.warnings.empty() && theory_warnings(setup, pic_method()).empty()) {
      return true;
    }
  }
  return false;
}

Case random_line(std::int64_t seed) {
  const bool deep = seed % 2 != 0;
  const bool heavy = seed % 3 != 0;
  CaseDraws draws(seed);
  constexpr int most_draws = 200;
  for (int draw = 0; draw < most_draws; ++draw) {
    Case setup;
    setup.file = setup.name = fmt::format("Random {}", seed);
    setup.description =
        fmt::format("From `moa generate --seed {}`: a {} crossing, with{} heavy flavors.", seed,
                    deep ? "deep" : "shallow", heavy ? "" : "out");
    setup.groups = {draw_neutrinos(draws, deep, heavy)};
    if (norm(setup.groups[0].species[neutrino][1].flux_factor) > 0.8 ||
        deep != (theory::LinearTheory(setup).crossing().depth() > shallowest_deep_crossing)) {
      continue;
    }
    setup.pic.precision = Precision::single_precision;
    setup.time.end_s = 1e-9;  // so that only the domain is chosen
    setup = complete_case(std::move(setup));
    if (fit_run_to_fastest_mode(setup)) {
      return setup;
    }
  }
  throw RunError(
      fmt::format("seed {} gave no case that is cheap to run in {} draws", seed, most_draws));
}

/// The same gas and duration, in the box that theory chooses for the high-order schemes.
Case widened_to_box(const Case& line, int dimensions) {
  // With fewer, their noise lowers the asymptote by more than a closure's error.
  constexpr int directions = 256;
  Case box;
  box.use_automatic_defaults();
  box.file = box.name = fmt::format("{} {}D", line.name, dimensions);
  box.description =
      line.description.substr(0, line.description.size() - automatic_setup_note(line).size());
  box.groups = line.groups;
  box.domain.dimensions = dimensions;
  box.time.end_s = line.time.end_s;
  box.time.sample_every_s = 2 * line.time.sample_every_s.value();
  box.pic.directions = directions;
  box.pic.automatic_directions = box.pic.automatic_precision = false;
  box.pic.precision = box.moment.precision = Precision::single_precision;
  return complete_case(std::move(box));
}

}  // namespace

Case random_unstable_case(std::int64_t seed, int dimensions) {
  const Case line = random_line(seed);
  return dimensions == 1 ? line : widened_to_box(line, dimensions);
}

std::string random_gas_table(std::int64_t first_seed, int count) {
  Points titles;
  for (const char* species : {"e", "ebar", "x"}) {
    add_species_columns(titles, species);
  }
  std::string text = "gas";
  for (const PointColumn& column : titles.row_columns) {
    text += "," + column.name;
  }
  std::vector<std::string> rows(count);
  run_side_by_side(count, omp_get_max_threads(), [&](int row) {
    const Concurrently concurrently;
    const auto [neutrinos, antineutrinos] =
        random_unstable_case(first_seed + row).groups[0].species;
    rows[row] = std::to_string(first_seed + row);
    for (const Species& species : {neutrinos[0], antineutrinos[0], neutrinos[1]}) {
      rows[row] +=
          fmt::format(",{},{}", species.density_per_cm3, fmt::join(species.flux_factor, ","));
    }
  });
  return fmt::format("{}\n{}\n", text, fmt::join(rows, "\n"));
}

std::vector<std::string> write_random_cases(std::int64_t first_seed, int count, int dimensions,
                                            const std::filesystem::path& directory,
                                            bool overwrite) {
  refuse_unfit_out(directory, true);
  std::vector<std::string> files(count);
  for (int i = 0; i < count; ++i) {
    files[i] = directory / fmt::format("random-{}.json", first_seed + i);
    refuse_existing_file(files[i], overwrite, "--out");
  }
  make_directories(directory);
  for (int i = 0; i < count; ++i) {
    write_text_file(files[i], case_text(random_unstable_case(first_seed + i, dimensions)));
  }
  return files;
}

}  // namespace moa
