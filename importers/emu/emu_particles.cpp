// The particle file of Emu's `development` branch.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/base/errors.hpp"
#include "importers/emu/emu_neutrinos.hpp"
#include "importers/emu/particle_layout.hpp"
#include "io/text/split.hpp"
#include "io/text/text_rows.hpp"
#include "io/text/typed_words.hpp"

namespace moa::emu {
namespace {

constexpr std::size_t max_particles = 80'000;  // with six species, within the limit of a case

struct ParticleGroup {
  double energy_erg = 0;
  double phase_volume_erg3 = 0;
  PerSpecies<NumberRows> rows;
};

class ParticleReader {
 public:
  explicit ParticleReader(const InputText& input) : input_(input), rows_(input) {
    std::size_t count = 0;
    for (bool more = read_head(); more; more = next_row()) {
      if (count++ == max_particles) {
        input_.refuse(rows_.cells().front(),
                      fmt::format("there are too many particles: the limit is {}", max_particles));
      }
      check_width();
      read_particle();
    }
    rows_.check_commas();
    if (groups.empty()) {
      throw InputError(input.name() + ": the file has no particle after the number of flavors");
    }
    check_count(static_cast<double>(count));
  }

  int flavors = 0;
  std::vector<ParticleGroup> groups;
  bool has_coherence = false;
  std::set<std::string_view> unknown_names;  // of its head's keys, and of columns that are not 0

 private:
  bool next_row() {
    while (rows_.next()) {
      if (!rows_.is_comment()) {
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] std::string_view line() const {
    return spanning(rows_.cells().front(), rows_.cells().back());
  }

  /// The number of flavors alone, or lines of KEY = VALUE, and then perhaps the titles. Says
  /// whether a particle follows.
  bool read_head() {
    bool more = next_row();
    std::string_view flavors_text = more ? line() : input_.text();
    if (more && flavors_text.find('=') == std::string_view::npos) {
      more = next_row();
    }
    for (; more && line().find('=') != std::string_view::npos; more = next_row()) {
      std::string_view value = line();
      const std::string_view key = bare(take_until(value, '='));
      if (folded(key) == "number_of_flavors") {
        flavors_text = bare(value);
      } else if (folded(key).starts_with("number_of_directions")) {
        directions_ = input_.number(bare(value), excerpt_of(key));
      } else if (folded(key).starts_with("number_of_energies")) {
        energies_ = input_.number(bare(value), excerpt_of(key));
      } else {
        unknown_names.insert(key);
      }
    }
    set_flavors(flavors_text);
    if (more && count_numbers(rows_.cells()) == 0) {
      layout_ = layout_of_titles(flavors, rows_.cells(), input_);
      more = next_row();
    }
    return more;
  }

  /// Without the separators that a spreadsheet puts around an equals sign.
  static std::string_view bare(std::string_view text) {
    constexpr std::string_view separators = " \t,;\"";
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(separators)));
    return text.substr(0, text.find_last_not_of(separators) + 1);
  }

  void set_flavors(std::string_view text) {
    const double number = parse_number(text).value_or(0);
    if (number != 2 && number != 3) {
      input_.refuse(text,
                    fmt::format("the file begins with {}, but a particle file must begin with "
                                "the number of flavors, 2 or 3, alone or after "
                                "\"number_of_flavors =\"",
                                quoted_excerpt(text)));
    }
    flavors = static_cast<int>(number);
  }

  void check_width() {
    const std::size_t found = rows_.cells().size();
    if (!layout_) {
      layout_ = layout_of_width(flavors, found);
    }
    if (!layout_ || found != layout_->width) {
      input_.refuse(
          rows_.cells().front(),
          fmt::format("the row has {} numbers, but it must have {} for {} flavors{}", found,
                      layout_ ? std::to_string(layout_->width) : known_widths(flavors), flavors,
                      layout_ && found < layout_->width ? ". Is the file cut off?" : ""));
    }
  }

  void check_count(double count) const {
    if (count < directions_ * energies_ &&
        (count != directions_ || std::ssize(groups) < std::lround(std::min(energies_, 1e9)))) {
      throw InputError(
          input_.name(), "the number of particles", fmt::to_string(count),
          fmt::format("the head gives {} directions at {} energies. Is the file cut off?",
                      directions_, energies_));
    }
  }

  double within(std::size_t column, std::string_view what, const Bounds& bounds) {
    const double value = rows_.number(column, what);
    if (!bounds.contains(value)) {
      input_.refuse(rows_.cells()[column],
                    fmt::format("{} is {}, but it must be {}", what, value, describe({bounds})));
    }
    return value;
  }

  ParticleGroup& group_of(double energy_erg) {
    constexpr double round_off = 1e-9;
    const auto found = std::ranges::find_if(groups, [&](const ParticleGroup& group) {
      return std::abs(group.energy_erg - energy_erg) <= round_off * energy_erg;
    });
    if (found == groups.end() && std::ssize(groups) == max_groups) {
      input_.refuse(rows_.cells().front(),
                    fmt::format("there are too many energies: the limit is {}", max_groups));
    }
    return found != groups.end() ? *found : groups.emplace_back(ParticleGroup{energy_erg});
  }

  /// The densities of the flavors of one kind.
  std::array<double, max_flavors> read_densities(const ParticleLayout& layout, int kind) {
    constexpr Bounds density{0, 1e45};
    const std::optional<std::size_t> trace = layout.trace[kind];
    std::array<double, max_flavors> diagonal{};
    for (int a = 0; a < flavors; ++a) {
      diagonal[a] = trace ? within(layout.diagonal[kind][a], "the share of a flavor", {0, 1.001})
                          : within(layout.diagonal[kind][a], "a density", density);
    }
    if (!trace) {
      return diagonal;
    }
    const double total = within(*trace, "a density", density);
    const double sum = std::accumulate(diagonal.begin(), diagonal.end(), 0.0);
    if (total > 0 && std::abs(sum - 1) > 1e-3) {
      input_.refuse(
          rows_.cells()[layout.diagonal[kind][0]],
          fmt::format("the matrix has the trace {:.6g}, but in a row of {} numbers it must "
                      "have the trace 1",
                      sum, layout.width));
    }
    for (double& value : diagonal) {
      value *= total;
    }
    return diagonal;
  }

  void read_particle() {
    const ParticleLayout& layout = layout_.value();
    const double energy_erg = within(layout.momentum[3], "the energy in erg", {0, 1e6, true});
    Vector3 direction{};
    for (int axis = 0; axis < 3; ++axis) {
      direction[axis] = rows_.number(layout.momentum[axis], "the momentum") / energy_erg;
    }
    constexpr double unit_tolerance = 2e-3;
    if (!(std::abs(norm(direction) - 1) <= unit_tolerance)) {
      input_.refuse(rows_.cells().front(),
                    fmt::format("the momentum is {:.6g} times the energy, but the direction of a "
                                "neutrino must be a unit vector",
                                norm(direction)));
    }
    ParticleGroup& group = group_of(energy_erg);
    for (int kind = 0; kind < kind_count; ++kind) {
      const std::array<double, max_flavors> densities = read_densities(layout, kind);
      for (int a = 0; a < flavors; ++a) {
        group.rows[kind][a].push_back({direction[0], direction[1], direction[2], densities[a]});
      }
    }
    for (const std::size_t column : layout.coherences) {
      has_coherence = rows_.number(column, "a coherence") != 0 || has_coherence;
    }
    for (const auto& [column, title] : layout.unknown) {
      if (parse_number(rows_.cells()[column]) != 0) {
        unknown_names.insert(title);
      }
    }
    if (layout.phase_volume) {
      group.phase_volume_erg3 += within(*layout.phase_volume, "the phase-space volume", {0, 1e100});
    }
  }

  const InputText& input_;
  TextRows rows_;
  std::optional<ParticleLayout> layout_;
  double directions_ = 0;  // as the head gives them
  double energies_ = 1;
};

}  // namespace

void set_table(Species& species, NumberRows rows) {
  species = {};
  for (const std::vector<double>& row : rows) {
    species.density_per_cm3 += row.back();
  }
  if (species.density_per_cm3 > 0) {
    species.shape = FreeShape{.kind = ShapeKind::table, .rows = std::move(rows)};
  }
}

std::vector<double> read_particles(const InputText& input, Settings& settings, Case& setup) {
  ParticleReader file(input);
  setup.flavors = file.flavors;
  setup.pic.directions = 1;
  std::vector<double> phase_volumes_erg3;
  for (ParticleGroup& found : file.groups) {
    EnergyGroup& group = setup.groups.emplace_back();
    group.energy_MeV = found.energy_erg / erg_per_MeV;
    setup.pic.directions =
        std::max(setup.pic.directions, static_cast<int>(found.rows[neutrino][0].size()));
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int flavor = 0; flavor < file.flavors; ++flavor) {
        set_table(group.species[kind][flavor], std::move(found.rows[kind][flavor]));
      }
    }
    phase_volumes_erg3.push_back(found.phase_volume_erg3);
  }
  if (file.has_coherence) {
    settings.leave_out_physics_within(
        particle_file_key,
        "it holds coherence, but a case starts from flavor states and its perturbation");
  }
  for (const std::string_view name : file.unknown_names) {
    settings.leave_out_physics_within(
        particle_file_key, fmt::format("it holds {}, which Moa does not know", excerpt_of(name)));
  }
  return phase_volumes_erg3;
}

}  // namespace moa::emu
