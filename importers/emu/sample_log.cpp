#include "importers/emu/sample_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/errors.hpp"
#include "io/text/typed_words.hpp"

namespace moa::emu {
namespace {

constexpr double largest_moment_per_cm3 = 1e45;

PerSpecies<Vector3> fluxes_in(const OutputRow& row) {
  PerSpecies<Vector3> fluxes{};
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int a = 0; a < row.columns.flavors; ++a) {
      for (int axis = 0; axis < 3; ++axis) {
        if (const std::optional<std::size_t> column = row.columns.flux[kind][a][axis]) {
          fluxes[kind][a][axis] =
              row.within(*column, "a flux", -largest_moment_per_cm3, largest_moment_per_cm3);
        }
      }
    }
  }
  return fluxes;
}

}  // namespace

std::string column_name(std::string_view title) {
  title.remove_prefix(title.find(':') + 1);
  return folded(title.substr(0, title.find('(')));
}

OutputColumns columns_by_title(const std::vector<std::string_view>& titles,
                               const ColumnRefusal& refuse) {
  const auto column = [&](const std::string& name, std::string_view unit) -> std::size_t {
    const auto found = std::ranges::find(titles, folded(name), column_name);
    if (std::ranges::count(titles, folded(name), column_name) != 1) {
      refuse(0, fmt::format("the file must name the column {} once, as Emu's output does", name));
    }
    if (const std::size_t open = found->find('(');
        open != std::string_view::npos && folded(found->substr(open)) != unit) {
      refuse(found - titles.begin(),
             fmt::format("the column is {}, but its unit must be {}", quoted_excerpt(*found),
                         unit.empty() ? "none" : unit));
    }
    return found - titles.begin();
  };
  OutputColumns columns{titles.size(), std::ranges::count(titles, "n22", column_name) > 0 ? 3 : 2,
                        column("step", ""), column("time", "(s)"),
                        column("N_offdiag_mag", "(1|ccm)")};
  for (int a = 0; a < columns.flavors; ++a) {
    for (int kind = 0; kind < kind_count; ++kind) {
      const std::string element = fmt::format("{0}{0}{1}", a, kind == antineutrino ? "bar" : "");
      columns.density[kind][a] = column("N" + element, "(1|ccm)");
      for (int axis = 0; axis < 3; ++axis) {
        if (const std::string name = fmt::format("f{}{}", "xyz"[axis], element);
            std::ranges::count(titles, name, column_name) > 0) {
          columns.flux[kind][a][axis] = column(name, "(1|ccm)");
        }
      }
    }
  }
  return columns;
}

double OutputRow::within(std::size_t column, std::string_view what, double low, double high) const {
  const double value = number(column, what);
  if (std::isnan(value) || value < low || value > high) {
    refuse(column,
           fmt::format("{} is {}, but it must be from {:g} to {:g}", what, value, low, high));
  }
  return value;
}

Sample OutputRow::sample() const {
  Sample sample{
      .step = std::llround(within(columns.step, "the step", 0, 1e15)),
      .time_s = within(columns.time, "the time", 0, 1e30),
      .coherence_per_cm3 = within(columns.coherence, "N_offdiag_mag", 0, largest_moment_per_cm3)};
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int a = 0; a < columns.flavors; ++a) {
      // Round-off can leave an empty species below zero.
      sample.density_per_cm3[kind][a] = within(columns.density[kind][a], "a density",
                                               -largest_moment_per_cm3, largest_moment_per_cm3);
    }
  }
  return sample;
}

void SampleLog::append(const OutputRow& row) {
  const Sample sample = row.sample();
  std::vector<Sample>& samples = output_.samples;
  // A restart goes back to its checkpoint, and writes the steps after it again.
  while (!samples.empty() && samples.back().step >= sample.step) {
    samples.pop_back();
    ++replaced_rows_;
  }
  if (!samples.empty() && sample.time_s < samples.back().time_s) {
    row.refuse(row.columns.time, fmt::format("the time is {}, but an earlier step has {}",
                                             sample.time_s, samples.back().time_s));
  }
  if (samples.size() == max_output_rows) {
    row.refuse(0, fmt::format("there are too many rows: the limit is {}", max_output_rows));
  }
  if (samples.empty()) {
    output_.flavors = row.columns.flavors;
    output_.first_flux_per_cm3 = fluxes_in(row);
  }
  // Emu prints six digits, which the steps of a long run can share.
  if (samples.empty() || sample.time_s > samples.back().time_s) {
    samples.push_back(sample);
  }
}

Output SampleLog::finish(const std::string& file) {
  if (output_.samples.size() < 2) {
    throw InputError(file +
                     ": this is neither the directory of a run nor Emu's reduced0D.dat or "
                     "reduced0D.h5 with two or more rows in the order of their steps");
  }
  if (replaced_rows_ > 0) {
    warn(fmt::format(
        "The run was restarted: the rows written last count, and {} earlier ones are left out.",
        replaced_rows_));
  }
  const Sample& first = output_.samples.front();
  if (first.time_s > 2 * (output_.samples[1].time_s - first.time_s)) {
    warn(fmt::format("The file begins at {:.4g} s, and N_ee at that time stands for N_ee(0).",
                     first.time_s));
  }
  return std::move(output_);
}

}  // namespace moa::emu
