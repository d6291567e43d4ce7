#include "studies/closures/pressure_samples.hpp"

#include <algorithm>
#include <numbers>
#include <set>

#include "moment_solver/closures/closure_registry.hpp"

namespace moa {
namespace {

constexpr double most_recorded_bytes = 128e6;
constexpr double most_recorded_times = 5000;
constexpr double most_recorded_cells = 4096;
constexpr std::size_t samples_in_a_phase = 16;

/// Steps of the golden ratio spread evenly, and fall in step with no axis and no wave.
std::vector<Index3> spread_cells(const Grid& grid, std::int64_t count) {
  const std::int64_t total = grid.cell_count();
  std::set<std::int64_t> numbers;
  for (std::int64_t i = 0; i < std::min(count, total); ++i) {
    const double share = std::fmod(static_cast<double>(i) * std::numbers::phi, 1.0);
    numbers.insert(count >= total ? i
                                  : static_cast<std::int64_t>(share * static_cast<double>(total)));
  }
  std::vector<Index3> cells;
  cells.reserve(numbers.size());
  for (const std::int64_t number : numbers) {
    cells.push_back({static_cast<int>(number / grid.cells[2] / grid.cells[1]),
                     static_cast<int>(number / grid.cells[2] % grid.cells[1]),
                     static_cast<int>(number % grid.cells[2])});
  }
  return cells;
}

std::vector<PressureSample> samples_between(const std::vector<PressureSample>& all, double from_s,
                                            double to_s) {
  const auto first = std::ranges::lower_bound(all, from_s, {}, &PressureSample::time_s);
  const auto end = std::ranges::upper_bound(all, to_s, {}, &PressureSample::time_s);
  const auto found = static_cast<std::size_t>(end - first);
  std::vector<PressureSample> chosen(std::min(found, samples_in_a_phase));
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    chosen[i] = first[static_cast<std::ptrdiff_t>((2 * i + 1) * found / (2 * chosen.size()))];
  }
  return chosen;
}

/// Sums of squares: of the error and of P itself, for the diagonal and for the coherences.
struct PressureSquares {
  std::array<double, 2> error{};
  std::array<double, 2> size{};

  void add(const MomentFields& closed, const MomentFields& actual) {
    const int flavors = actual.flavors();
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int component = 0; component < flavors * flavors; ++component) {
        const int part = component < flavors ? 0 : 1;
        for_each_index({1, 3, 3}, [&](const Index3& axes) {
          const int moment = first_pressure_moment + tensor_index(axes[1], axes[2]);
          const auto given = closed.field(kind, moment, component);
          const auto wanted = actual.field(kind, moment, component);
          for (std::size_t cell = 0; cell < wanted.size(); ++cell) {
            error[part] += (given[cell] - wanted[cell]) * (given[cell] - wanted[cell]);
            size[part] += wanted[cell] * wanted[cell];
          }
        });
      }
    }
  }
};

}  // namespace

PressureRecorder::PressureRecorder(Case setup)
    : setup_(std::move(setup)), grid_(make_grid(setup_)) {
  const double times = setup_.time.end_s.value() / setup_.time.sample_every_s.value() + 2;
  keep_every_ = std::llround(std::ceil(times / most_recorded_times));
  const double bytes_per_cell = times / static_cast<double>(keep_every_) * setup_.group_count() *
                                kind_count * 10 * setup_.flavors * setup_.flavors * sizeof(double);
  cells_ = spread_cells(grid_, std::llround(std::clamp(most_recorded_bytes / bytes_per_cell, 1.0,
                                                       most_recorded_cells)));
}

void PressureRecorder::record(Solver& solver) {
  // Of a run that goes on beyond its planned end, only the last quarter will be wanted.
  constexpr double late_spacing = 1.0 / 64;
  const double time_s = solver.clock().time_s();
  const bool too_soon = time_s > (1 + late_spacing) * setup_.time.end_s.value() &&
                        time_s < (1 + late_spacing) * samples_.back().time_s;
  if (seen_++ % keep_every_ != 0 || too_soon) {
    return;
  }
  const Block& block = solver.block();
  PressureSample& sample = samples_.emplace_back();
  sample.time_s = time_s;
  for (int group = 0; group < setup_.group_count(); ++group) {
    const MomentFields all = solver.moments(group, MomentCount::pressure);
    MomentFields& chosen =
        sample.groups.emplace_back(setup_.flavors, MomentCount::pressure, cells_.size());
    const std::size_t fields = chosen.values().size() / cells_.size();
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      if (block.owner(cells_[i]) != block.ranks.rank()) {
        continue;
      }
      const Index3 local = block.local(cells_[i]);
      const std::size_t from =
          (static_cast<std::size_t>(local[0]) * block.cells[1] + local[1]) * block.cells[2] +
          local[2];
      for (std::size_t field = 0; field < fields; ++field) {
        chosen.values()[field * cells_.size() + i] =
            all.values()[field * block.cell_count() + from];
      }
    }
    block.ranks.sum(chosen.values());
  }
}

PressureSamples PressureRecorder::by_phase(const Metrics& measured) const {
  PressureSamples result;
  result.cell_centers_cm.reserve(cells_.size());
  for (const Index3& cell : cells_) {
    result.cell_centers_cm.push_back(grid_.center_cm(cell));
  }
  auto& [growth, saturation, late] = result.phases;
  if (const auto& window = measured.fit_window_s) {
    growth = samples_between(samples_, window->front(), window->back());
  }
  if (measured[Metric::saturation_time]) {
    const double peak_s = *measured[Metric::saturation_time];
    const std::optional<double> rate = measured[Metric::growth_rate];
    const double reach_s = std::max(rate ? 1 / *rate : 0, setup_.time.sample_every_s.value() *
                                                              static_cast<double>(keep_every_));
    saturation = samples_between(samples_, peak_s - reach_s, peak_s + reach_s);
  }
  if (measured[Metric::asymptotic_survival] || measured.status == Status::stable) {
    const double end_s = samples_.back().time_s;
    late = samples_between(samples_, end_s * (1 - setup_.metrics.asymptote_fraction), end_s);
  }
  return result;
}

PressureError pressure_error(const Case& setup, const std::vector<PressureSample>& samples) {
  const auto closure = moment::prepare_closure(setup);
  std::array<double, 2> sums{};
  std::array<int, 2> times{};
  for (const PressureSample& sample : samples) {
    PressureSquares squares;
    for (int group = 0; group < setup.group_count(); ++group) {
      MomentFields closed = sample.groups[group];
      closure->close_fields(group, setup.density_scale_per_cm3(), closed);
      closure->throw_if_failed();
      squares.add(closed, sample.groups[group]);
    }
    for (int part = 0; part < 2; ++part) {
      if (squares.size[part] > 0) {
        sums[part] += squares.error[part] / squares.size[part];
        ++times[part];
      }
    }
  }
  const auto mean = [&](int part) {
    return times[part] > 0 ? std::optional(std::sqrt(sums[part] / times[part])) : std::nullopt;
  };
  return {mean(0), mean(1)};
}

}  // namespace moa
