#include "simulation/sampling/sampler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "simulation/sampling/face_columns.hpp"
#include "simulation/sampling/late_profiles.hpp"
#include "simulation/sampling/layers.hpp"
#include "simulation/sampling/pressure_columns.hpp"
#include "simulation/sampling/time_slack.hpp"

namespace moa {
namespace {

/// A named number that is known in every cell, and how to add it up over a range of cells.
struct Quantity {
  std::string name;
  std::function<double(std::size_t first, std::size_t end)> sum;
};

template <class Value>
Quantity quantity(std::string name, Value value) {
  return {std::move(name), [value](std::size_t first, std::size_t end) {
            double sum = 0;
            for (std::size_t cell = first; cell < end; ++cell) {
              sum += value(cell);
            }
            return sum;
          }};
}

/// √(2 Tr N² − 2 (Tr N)²/flavors), which for two flavors is the length of the Bloch vector.
Quantity polarization(const MomentFields& fields, int kind) {
  const int flavors = fields.flavors();
  std::array<const double*, 9> n{};
  for (int c = 0; c < flavors * flavors; ++c) {
    n[c] = fields.field(kind, 0, c).data();
  }
  return quantity(kind == neutrino ? "polarization" : "polarization_bar",
                  [n, flavors](std::size_t cell) {
                    double square = 0;
                    for (int pair = 0; pair < pair_count(flavors); ++pair) {
                      const double excess = n[pair_row(pair)][cell] - n[pair_column(pair)][cell];
                      const double re = n[real_index(flavors, pair)][cell];
                      const double im = n[imag_index(flavors, pair)][cell];
                      square += 2.0 / flavors * excess * excess + 4 * (re * re + im * im);
                    }
                    return std::sqrt(square);
                  });
}

/// The columns of the CSV file, after the time.
std::vector<Quantity> quantities(const MomentFields& fields) {
  const int flavors = fields.flavors();
  std::vector<Quantity> list;
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int a = 0; a < flavors; ++a) {
      list.push_back(
          quantity(element_name("N", flavors, kind, a, a),
                   [n = fields.field(kind, 0, a)](std::size_t cell) { return n[cell]; }));
    }
  }
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int pair = 0; pair < pair_count(flavors); ++pair) {
      list.push_back(
          quantity(element_name("abs_N", flavors, kind, pair_row(pair), pair_column(pair)),
                   [re = fields.field(kind, 0, real_index(flavors, pair)),
                    im = fields.field(kind, 0, imag_index(flavors, pair))](std::size_t cell) {
                     return std::sqrt(re[cell] * re[cell] + im[cell] * im[cell]);
                   }));
    }
  }
  list.push_back(polarization(fields, neutrino));
  list.push_back(polarization(fields, antineutrino));
  return list;
}

/// The length of the complex vector F_ex, or F_eμ with three flavors.
Quantity flux_coherence(const MomentFields& fields) {
  const int flavors = fields.flavors();
  return quantity(
      element_name("abs_F", flavors, neutrino, 0, 1), [&fields, flavors](std::size_t cell) {
        double square = 0;
        for (int moment = 1; moment < first_pressure_moment; ++moment) {
          square += std::pow(fields.field(neutrino, moment, real_index(flavors, 0))[cell], 2) +
                    std::pow(fields.field(neutrino, moment, imag_index(flavors, 0))[cell], 2);
        }
        return std::sqrt(square);
      });
}

/// One packed component of F_x + F_y + F_z, in which a mode of any polarization shows.
std::vector<double> summed_flux(const MomentFields& fields, int component, std::size_t cells) {
  std::vector<double> sum(cells);
  for (int moment = 1; moment < first_pressure_moment; ++moment) {
    std::ranges::transform(sum, fields.field(neutrino, moment, component), sum.begin(),
                           std::plus<>());
  }
  return sum;
}

/// Means over the volume of the whole domain.
Series::Row domain_means(const Block& block, const std::vector<Quantity>& list,
                         const std::string& suffix) {
  // Summing in short runs keeps round-off small on large grids.
  const std::size_t run = block.grid.spherical() ? 1 : 1024;
  std::vector<double> sums(list.size() + 1);
  for (std::size_t first = 0; first < block.cell_count(); first += run) {
    const std::size_t end = std::min(first + run, block.cell_count());
    const double weight = block.grid.volume_weight({0, 0, static_cast<int>(first)});
    for (std::size_t i = 0; i < list.size(); ++i) {
      sums[i] += weight * list[i].sum(first, end);
    }
    sums.back() += weight * static_cast<double>(end - first);
  }
  block.ranks.sum(sums);
  Series::Row row;
  for (std::size_t i = 0; i < list.size(); ++i) {
    row.emplace_back(list[i].name + suffix, sums[i] / sums.back());
  }
  return row;
}

/// N and F of all groups together. The frame changes no diagonal.
MomentFields total_envelope(const Case& setup, Solver& solver) {
  MomentFields total = solver.envelope(0, MomentCount::flux);
  for (int group = 1; group < setup.group_count(); ++group) {
    total += solver.envelope(group, MomentCount::flux);
  }
  return total;
}

std::vector<Quantity> flux_quantities(const MomentFields& fields) {
  std::vector<Quantity> list;
  for_each_index({kind_count, fields.flavors(), 3}, [&](const Index3& index) {
    const auto [kind, flavor, axis] = index;
    list.push_back(
        quantity(flux_column(fields.flavors(), kind, flavor, axis),
                 [f = fields.field(kind, 1 + axis, flavor)](std::size_t cell) { return f[cell]; }));
  });
  return list;
}

/// The domain means of those, without a deposit.
Series::Row fluxes_of_rays(int flavors, const RayMeans& means) {
  Series::Row row;
  for_each_index({kind_count, flavors, 3}, [&](const Index3& index) {
    const auto [kind, flavor, axis] = index;
    double sum = 0;
    for (std::size_t r = 0; r < means.rays.size(); ++r) {
      sum += means.rays[r].direction.velocity[axis] * means.density_per_cm3[r][kind][flavor];
    }
    row.emplace_back(flux_column(flavors, kind, flavor, axis), sum);
  });
  return row;
}

[[noreturn]] void throw_not_finite(const Block& block, const MomentFields& fields, double time_s) {
  const std::vector<Quantity> list = quantities(fields);
  double first = std::numeric_limits<double>::max();
  double count = 0;
  std::size_t i = 0;
  for_each_index(block.cells, [&](const Index3& cell) {
    if (std::ranges::any_of(list,
                            [&](const Quantity& q) { return !std::isfinite(q.sum(i, i + 1)); })) {
      first = std::min(first, static_cast<double>(block.grid.cell_number(block.global(cell))));
      ++count;
    }
    ++i;
  });
  count = block.ranks.sum(count);
  const auto number = static_cast<std::int64_t>(block.ranks.min(count > 0 ? first : 0));
  const Index3& cells = block.grid.cells;
  throw NonFiniteError(
      fmt::format("N is NaN or infinite at t = {:.6g} s, in cell ({}, {}, {}) and {:.0f} more",
                  time_s, number / cells[2] / cells[1], number / cells[2] % cells[1],
                  number % cells[2], std::max(0.0, count - 1)));
}

}  // namespace

bool is_end_time(const Case& setup, double time_s) {
  return time_s > 0 &&
         time_s >= setup.time.end_s.value() - time_slack * setup.time.sample_every_s.value();
}

double next_sample_time_s(const Case& setup, double time_s) {
  const double every_s = setup.time.sample_every_s.value();
  const double end_s = setup.time.end_s.value();
  const double next_s = (std::floor(time_s / every_s + time_slack) + 1) * every_s;
  // An end that is a multiple, to round-off, is sampled as that multiple: a run that is extended
  // from it then equals one that went straight through.
  return next_s > end_s + time_slack * every_s ? end_s : next_s;
}

std::string watched_coherence(const Case& setup) {
  return element_name(setup.perturbation.in_flux ? "abs_F" : "abs_N", setup.flavors, neutrino, 0,
                      1);
}

Sampler::Sampler(const Case& setup, Solver& solver)
    : setup_(setup), solver_(solver), transform_(solver.block()) {}

void Sampler::sample(History& history) {
  sample_means_and_spectrum(history);
  sample_late(history.late);
}

void Sampler::sample_means_and_spectrum(History& history) {
  const ThreadLimit limit = solver_.best_threads();
  const Block& block = solver_.block();
  const double time_s = solver_.clock().time_s();
  Series::Row by_group;
  // The frame changes no mean and no power, and leaving it would cost a pass over all fields.
  const bool in_flux = setup_.perturbation.in_flux;
  const MomentCount count = in_flux ? MomentCount::flux : MomentCount::density;
  MomentFields total = solver_.envelope(0, count);
  if (setup_.group_count() > 1) {
    by_group = domain_means(block, quantities(total), group_suffix(0));
  }
  for (int group = 1; group < setup_.group_count(); ++group) {
    const MomentFields fields = solver_.envelope(group, count);
    std::ranges::move(domain_means(block, quantities(fields), group_suffix(group)),
                      std::back_inserter(by_group));
    total += fields;
  }
  Series::Row row = domain_means(block, quantities(total), "");
  if (std::ranges::any_of(row, [](const auto& entry) { return !std::isfinite(entry.second); })) {
    throw_not_finite(block, total, time_s);
  }
  row.emplace(row.begin(), "t_s", time_s);
  if (setup_.has_collisions()) {
    row.emplace_back("net_emission", block.ranks.sum(solver_.net_emission_per_cm3()) /
                                         static_cast<double>(block.grid.cell_count()));
  }
  if (setup_.domain.has_open_faces()) {
    std::ranges::move(face_columns(setup_, solver_.face_flows()), std::back_inserter(row));
  }
  if (in_flux) {
    row.push_back(domain_means(block, {flux_coherence(total)}, "").front());
  }
  std::ranges::move(by_group, std::back_inserter(row));
  // A resumed run keeps its columns, whatever has become of `output.pressure`.
  if (history.series.rows() == 0
          ? setup_.output.pressure
          : std::ranges::count(history.series.columns, "P_ee_along_flux") > 0) {
    std::ranges::move(pressure_columns(block, solver_.total_moments(MomentCount::pressure)),
                      std::back_inserter(row));
  }
  history.series.append(row);
  const int real = real_index(setup_.flavors, 0);
  const int imaginary = imag_index(setup_.flavors, 0);
  if (in_flux) {
    transform_.append(summed_flux(total, real, block.cell_count()),
                      summed_flux(total, imaginary, block.cell_count()), history.spectra);
  } else {
    transform_.append(total.field(neutrino, 0, real), total.field(neutrino, 0, imaginary),
                      history.spectra);
  }
}

void Sampler::sample_late(LateSamples& late) {
  // The last sample may fall just short of the end, and its window then starts as much earlier.
  const double from_s = late_window_start_s(0, setup_.time.end_s.value(), setup_.metrics) -
                        time_slack * setup_.time.sample_every_s.value();
  late.drop_before(from_s);
  const double time_s = solver_.clock().time_s();
  if (time_s < from_s) {
    return;
  }
  const ThreadLimit limit = solver_.best_threads();
  const RayMeans means = solver_.ray_means();
  Series::Row row;
  if (setup_.is_structured_box()) {
    const MomentFields total = total_envelope(setup_, solver_);
    row = domain_means(solver_.block(), flux_quantities(total), "");
    append_late_profile(solver_.block(), total, late);
  } else if (means.rays.empty()) {
    row = domain_means(solver_.block(), flux_quantities(total_envelope(setup_, solver_)), "");
  } else {
    row = fluxes_of_rays(setup_.flavors, means);
  }
  row.emplace(row.begin(), "t_s", time_s);
  late.fluxes.append(row);
  if (!survival_) {
    survival_.emplace(setup_.flavors, means.rays);
  }
  survival_->append(means, late);
}

void Sampler::take_profiles(History& history) const {
  const Block& block = solver_.block();
  const bool is_box = setup_.profile || setup_.domain.has_open_faces();
  if (!is_box && !block.grid.spherical()) {
    return;
  }
  std::vector<Series::Row> rows(block.grid.cells[axis_of_profile(block.grid)]);
  for (int layer = 0; layer < std::ssize(rows); ++layer) {
    rows[layer] = {coordinate_of_layer(block.grid, layer)};
  }
  const auto add_columns = [&](const std::vector<Quantity>& list, const std::string& suffix) {
    for (const Quantity& q : list) {
      const std::vector<double> means =
          layer_means(block, [&](std::size_t cell) { return q.sum(cell, cell + 1); });
      for (std::size_t layer = 0; layer < rows.size(); ++layer) {
        rows[layer].emplace_back(q.name + suffix, means[layer]);
      }
    }
  };
  const MomentFields total =
      solver_.total_moments(is_box ? MomentCount::flux : MomentCount::density);
  add_columns(quantities(total), "");
  if (is_box) {
    add_columns(flux_quantities(total), "");
  }
  if (is_box && setup_.group_count() > 1) {
    for (int group = 0; group < setup_.group_count(); ++group) {
      add_columns(quantities(solver_.moments(group, MomentCount::density)), group_suffix(group));
    }
  }
  history.profile = {};
  for (const Series::Row& row : rows) {
    history.profile.append(row);
  }
  if (setup_.is_structured_box()) {
    history.late_profile = mean_late_profile(block.grid, setup_.flavors, history.late);
  }
}

}  // namespace moa
