// From Emu's inputs to a case: the domain, the perturbation and the time, and the account of
// what is left out.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/base/constants.hpp"
#include "core/base/errors.hpp"
#include "core/mesh/grid.hpp"
#include "importers/emu/emu.hpp"
#include "importers/emu/emu_keys.hpp"
#include "importers/emu/emu_neutrinos.hpp"
#include "importers/emu/emu_terms.hpp"
#include "io/cases/case_io.hpp"
#include "io/text/typed_words.hpp"

namespace moa::emu {
namespace {

/// Through Emu's outflow faces particles leave, and empty ones enter.
void import_faces(Settings& settings, int axis, Domain& domain) {
  const std::array keys{fmt::format("bc_{}lo", "xyz"[axis]), fmt::format("bc_{}hi", "xyz"[axis])};
  const bool both_open = std::ranges::all_of(keys, [&](const std::string& key) {
    return settings.has(key) && !settings.differs_from(key, "outflow");
  });
  if (both_open && domain.cells[axis] >= fewest_open_cells) {
    domain.boundaries[axis] = {Face::vacuum, Face::vacuum};
    return;
  }
  for (const std::string& key : keys) {
    if (settings.differs_from(key, "periodic")) {
      settings.leave_out_physics(
          key, both_open
                   ? fmt::format("an open axis needs {} cells, so this one is periodic",
                                 fewest_open_cells)
                   : "Moa takes outflow only on both faces of an axis, so this one is periodic");
    }
  }
}

void import_domain(Settings& settings, Case& setup) {
  const Index3 cells = settings.triple("ncell", {1, 1e8});
  setup.domain.cells.assign(cells.begin(), cells.end());
  for (const char* key : {"Lx", "Ly", "Lz"}) {
    setup.domain.length_cm.push_back(settings.number(key, above_zero));
  }
  for (int axis = 0; axis < 3; ++axis) {
    import_faces(settings, axis, setup.domain);
  }
  if (settings.has("nppc") && settings.triple("nppc", {1, 1e8}) != Index3{1, 1, 1}) {
    settings.leave_out("nppc", "Moa launches each direction once in a cell");
  }
}

void import_perturbation(Settings& settings, Case& setup) {
  const int type = settings.whole_number("perturbation_type", {0, 1000});
  if (type > 1) {
    setup.perturbation.amplitude = 0;
    if (settings.number("perturbation_amplitude", any_number) != 0) {
      for (const char* key : {"perturbation_type", "perturbation_amplitude"}) {
        settings.leave_out_physics(key, "Moa has only the types 0 and 1, so the case has no seed");
      }
    }
    return;
  }
  setup.perturbation.amplitude = settings.number("perturbation_amplitude", amplitude_range);
  if (type == 1) {
    constexpr std::string_view key = "perturbation_wavelength_cm";
    set_wave(settings.number(key, {1e-30, 1e30}), key, settings, setup);
  }
}

bool has_neutrinos(const Case& setup) {
  for (int flavor = 0; flavor < setup.flavors; ++flavor) {
    if (setup.density_per_cm3(neutrino, flavor) + setup.density_per_cm3(antineutrino, flavor) > 0) {
      return true;
    }
  }
  return false;
}

void import_development(Settings& settings, const ImportOptions& options, Case& setup) {
  const bool has_opacity_table = uses_opacity_table(settings);
  const std::vector<double> phase_volumes_erg3 = read_particles(
      options.read_file(options.folder / settings.text(particle_file_key)), settings, setup);
  if (options.flavors != 0 && options.flavors != setup.flavors) {
    throw InputError(settings.file(), "the number of flavors", std::to_string(options.flavors),
                     fmt::format("its particle file has {}", setup.flavors));
  }
  if (has_opacity_table && !has_neutrinos(setup)) {
    constexpr std::string_view key = "nulib_table_name";
    const std::string table =
        settings.has(key) ? excerpt_of(settings.value_of(key)) : std::string(key);
    throw InputError(settings.file(), "IMFP_method", "2",
                     fmt::format("the particles start empty, and Moa cannot fill them from the "
                                 "opacity table ({}). Give the opacities with IMFP_method = 1, or "
                                 "particles that hold neutrinos",
                                 table));
  }
  import_perturbation(settings, setup);
  import_collisions(settings, phase_volumes_erg3, setup);
}

/// A bound on Emu's step, from those of its limits that hold throughout a run.
double longest_emu_step_s(Settings& settings, const Case& setup) {
  const Grid grid = make_grid(setup);
  double density_per_cm3 = 0;
  double opacity_per_cm = 0;
  for (int flavor = 0; flavor < setup.flavors; ++flavor) {
    density_per_cm3 += setup.density_per_cm3(neutrino, flavor);
    if (setup.groups.front().species[neutrino][flavor].absorption_per_cm > 0) {
      opacity_per_cm = std::max(
          opacity_per_cm, settings.number(fmt::format("IMFP_abs{}_cm", flavor), zero_or_more));
    }
  }
  const double speedup = std::max(1.0, settings.peek("max_adaptive_speedup"));
  const double flavor_rate_per_s = 2 * constants::weak_coupling_cm3_per_s * density_per_cm3 *
                                   attenuation_of_all_terms(settings) / speedup;
  const double shortest_cm = std::min({grid.spacing_cm(0), grid.spacing_cm(1), grid.spacing_cm(2)});
  // Some versions of Emu apply these two limits only together.
  const bool both_apply =
      !settings.has("collision_cfl_factor") ||
      (settings.peek("collision_cfl_factor") > 0 && settings.peek("flavor_cfl_factor") > 0);
  double step_s = std::numeric_limits<double>::infinity();
  for (const auto& [key, rate_per_s] :
       {std::pair("cfl_factor", constants::light_speed_cm_per_s / shortest_cm),
        std::pair("flavor_cfl_factor", both_apply ? flavor_rate_per_s : 0),
        std::pair("collision_cfl_factor",
                  both_apply ? constants::light_speed_cm_per_s * opacity_per_cm : 0)}) {
    if (const double factor = settings.peek(key); factor > 0 && rate_per_s > 0) {
      step_s = std::min(step_s, factor / rate_per_s);
    }
  }
  return step_s;
}

/// Emu stops at `end_time` or after `nsteps`, and users set the other one far out of reach.
void import_time(Settings& settings, Case& setup) {
  const double end_s = settings.number("end_time", {0, 1e300, true});
  const double bound_s = longest_emu_step_s(settings, setup);
  const bool step_is_fixed =
      settings.peek("time_step_method") == 1 || settings.peek("minimum_time_step") >= bound_s;
  const double step_s = step_is_fixed ? settings.number("minimum_time_step", above_zero) : bound_s;
  const double latest_s = settings.number("nsteps", {1, 1e300}, 1e300) * step_s;
  // A mere bound is worth taking only where end_time is plainly out of reach.
  const bool ends_by_steps = (step_is_fixed ? 1 : 10) * latest_s < end_s;
  setup.time.end_s = ends_by_steps ? latest_s : end_s;
  if (ends_by_steps) {
    settings.leave_out("end_time", fmt::format("Emu's nsteps end by {:.4g} s at the latest, and "
                                               "the case ends then",
                                               latest_s));
  } else if (latest_s < end_s) {
    settings.leave_out(
        "nsteps",
        fmt::format("it ends Emu's run by {:.4g} s, but the case runs to end_time", latest_s));
  } else {
    settings.leave_out("nsteps", "the case runs to end_time");
  }
}

/// Checks the case, and leaves out the sections that Emu has no say in.
std::string text_of_import(const Case& setup) {
  Json keys = case_to_json(case_from_json(case_to_json(setup), setup.file));
  for (const char* section : {"moment", "metrics", "output"}) {
    keys.erase(section);
  }
  return pretty(keys);
}

Case import_case(Settings& settings, Branch branch, const ImportOptions& options) {
  Case setup{.file = settings.file() + ", as a case",
             .name = options.name,
             .origin = fmt::format("Imported from {}, for Emu's {} branch", settings.file(),
                                   branch == Branch::development ? "development" : "release"),
             .flavors = options.flavors == 0 ? 2 : options.flavors};
  import_domain(settings, setup);
  if (branch == Branch::development) {
    import_development(settings, options, setup);
  } else {
    set_up_simulation_type(settings, setup);
    if (options.flavors == 0) {
      settings.note(
          "Emu's flavors are fixed when it is compiled. The case has two, or --flavors 3.");
    }
  }
  if (setup.perturbation.kind == PerturbationKind::random && setup.perturbation.amplitude > 0) {
    settings.note(
        "The random numbers are not Emu's, and a growth rate scatters by some percent with them. "
        "Compare the mean of --seeds N.");
  }
  import_hamiltonian(settings, setup);
  import_time(settings, setup);
  return setup;
}

std::vector<std::string> reasons_for(const std::vector<Settings::Entry>& left_out) {
  std::vector<std::string> lines(left_out.size());
  std::ranges::transform(left_out, lines.begin(), [](const Settings::Entry& one) {
    return fmt::format("{} = {}: {}{}", excerpt_of(one.key), excerpt_of(one.value), one.reason,
                       one.changes_physics ? ". THIS CHANGES THE PHYSICS" : "");
  });
  return lines;
}

std::vector<Settings::Entry> changes_of_physics(const Settings& settings) {
  std::vector<Settings::Entry> left_out = settings.left_out();
  std::erase_if(left_out, std::not_fn(&Settings::Entry::changes_physics));
  return left_out;
}

std::string description_of_import(const std::vector<Settings::Entry>& left_out) {
  std::vector<std::string> keys(left_out.size());
  std::ranges::transform(left_out, keys.begin(), [](const Settings::Entry& one) {
    return excerpt_of(one.key) + (one.changes_physics ? " (changes the physics)" : "");
  });
  return keys.empty() ? "" : fmt::format("Not carried over: {}", fmt::join(keys, ", "));
}

}  // namespace

ImportedCase import_inputs(const InputText& inputs, const ImportOptions& options) {
  Settings settings(inputs);
  const Branch branch = settings.has(particle_file_key) ? Branch::development : Branch::release;
  if (branch == Branch::release && !settings.has("simulation_type")) {
    throw InputError(inputs.name() +
                     ": this is not an inputs file of Emu: it has neither the simulation_type of "
                     "the release branch nor the particle_data_filename of the development branch");
  }
  judge_keys(settings, branch);
  try {
    Case setup = import_case(settings, branch, options);
    setup.description = description_of_import(settings.left_out());
    return {text_of_import(setup), reasons_for(settings.left_out()),
            reasons_for(changes_of_physics(settings)), settings.notes()};
  } catch (const InputError& error) {
    // What Moa leaves out is often why the rest makes no case.
    const std::vector<std::string> marked = reasons_for(changes_of_physics(settings));
    if (marked.empty()) {
      throw;
    }
    throw InputError(fmt::format("{}\nThese settings would not be carried over:\n  {}",
                                 error.what(), fmt::join(marked, "\n  ")));
  }
}

std::string run_name(const std::filesystem::path& file) {
  std::error_code ignored;
  const std::string folder =
      std::filesystem::absolute(file, ignored).lexically_normal().parent_path().filename();
  return file == "-" || folder.empty() ? "Emu" : std::string(InputText("", folder).text());
}

}  // namespace moa::emu
