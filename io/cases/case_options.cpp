// The one declaration of every key of a case, but for those that a method declares itself.
#include <numbers>

#include "io/cases/options.hpp"

namespace moa {
namespace {

constexpr int max_shape_rows = 100000;
constexpr Bounds energy_range{0, 1e12, true};
constexpr Bounds positive_time{0, 1e30, true};
constexpr Bounds positive_length{0, 1e30, true};
constexpr std::string_view needs_three_flavors =
    "this key needs \"flavors\": 3, and the case has two flavors";

/// How to read a user's table. The resolved case holds the rows that result, and not these keys.
void declare_table_choices(OptionVisitor& v, ShapeKind kind, RowsType& type) {
  if (!v.takes_input()) {
    return;
  }
  if (kind == ShapeKind::gaussian) {
    v.refuse("column", "this key needs the kind \"beams\" or \"table\"");
  } else {
    v.text({"column", "For a file with several columns of values: the title of the one to take"},
           type.column);
  }
  if (kind == ShapeKind::table) {
    v.enumeration({"angle",
                   "Kind \"table\" only. Whether its rows give cos θ or θ. \"auto\" goes by the "
                   "titles in a file, and without one takes cos θ"},
                  type.angle, angle_kind_names);
  } else {
    v.refuse("angle", "this key needs the kind \"table\"");
  }
}

void declare_shape(OptionVisitor& v, FreeShape& shape) {
  v.enumeration({"kind", "A Gaussian in cos θ, a sum of beams, or a table over directions", true},
                shape.kind, {"gaussian", "beams", "table"});
  if (shape.kind == ShapeKind::gaussian) {
    v.number({"sigma", "Kind \"gaussian\" only. The width: exp(−(cos θ − peak)²/2σ²)", true},
             shape.sigma, {1e-3, 100});
    v.number({"peak_cos_theta", "Kind \"gaussian\" only. Where it peaks"}, shape.peak_cos_theta,
             {-1, 1});
  } else {
    v.refuse("sigma", "this key needs the kind \"gaussian\"");
    v.refuse("peak_cos_theta", "this key needs the kind \"gaussian\"");
  }
  RowsType rows{{{"vx", "vy", "vz", "weight"}}, max_shape_rows};
  declare_table_choices(v, shape.kind, rows);
  if (shape.kind == ShapeKind::beams) {
    v.rows({"beams", "Kind \"beams\" only. Unit vectors with their relative numbers", true}, rows,
           shape.rows);
  } else {
    v.refuse("beams", "this key needs the kind \"beams\"");
  }
  if (shape.kind == ShapeKind::table) {
    rows.layouts.push_back({"cos_theta", "value"});
    v.rows({"table",
            "Kind \"table\" only. Unit vectors with their relative numbers, or values over cos θ",
            true},
           rows, shape.rows);
  } else {
    v.refuse("table", "this key needs the kind \"table\"");
  }
  if (shape.discrete()) {
    v.refuse("axis", "only a shape in cos θ has an axis");
  } else {
    v.vector3({"axis", "For a shape in cos θ: the unit vector from which θ is measured"},
              shape.axis, {-1, 1});
  }
}

void declare_spectrum(OptionVisitor& v, EnergySpectrum& spectrum) {
  v.enumeration({"kind", "dn/dE ∝ E²/(exp((E − μ)/T) + 1), or E^α exp(−(α + 1) E/⟨E⟩)", true},
                spectrum.kind, {"fermi_dirac", "pinched"});
  if (spectrum.kind == SpectrumKind::fermi_dirac) {
    v.number({"temperature_MeV", "Kind \"fermi_dirac\" only. T", true}, spectrum.temperature_MeV,
             {1e-3, 1e4});
    v.number({"chemical_potential_MeV", "Kind \"fermi_dirac\" only. μ"},
             spectrum.chemical_potential_MeV, {-1e3, 1e3});
    v.refuse("mean_energy_MeV", "this key needs the kind \"pinched\"");
    v.refuse("alpha", "this key needs the kind \"pinched\"");
    return;
  }
  v.number({"mean_energy_MeV", "Kind \"pinched\" only. ⟨E⟩", true}, spectrum.mean_energy_MeV,
           {1e-3, 1e4});
  v.number({"alpha", "Kind \"pinched\" only. α, which is 2 for Maxwell–Boltzmann"}, spectrum.alpha,
           {0, 50});
  v.refuse("temperature_MeV", "this key needs the kind \"fermi_dirac\"");
  v.refuse("chemical_potential_MeV", "this key needs the kind \"fermi_dirac\"");
}

void declare_bins(OptionVisitor& v, EnergyBins& bins) {
  v.number({"count", "Number of groups"}, bins.count, {1, max_groups});
  v.number({"max_MeV",
            "Bins of equal width up to here, the last with the tail. If left out, bins hold equal "
            "numbers"},
           bins.max_MeV, energy_range);
  v.number({"opacity_power", "Opacities scale as (E/energy_MeV) to this power"}, bins.opacity_power,
           {-10, 10});
}

void declare_species(OptionVisitor& v, Species& species) {
  v.number({"density_per_cm3", "Number density of this one species", true}, species.density_per_cm3,
           {0, 1e45});
  v.optional_section({"shape", "This species' own distribution over directions"}, species.shape,
                     [&](FreeShape& shape) { declare_shape(v, shape); });
  const Key flux{"flux_factor",
                 "F/N along x, y and z. Its length is at most 1, which is a beam. Defaults to the "
                 "shape's, or to zero"};
  if (species.shape) {
    v.vector3(flux, species.shape->stated_flux_factor, {-1, 1});
  } else {
    v.vector3(flux, species.flux_factor, {-1, 1});
  }
  v.number({"absorption_per_cm", "Opacity of absorption, which emission balances in equilibrium"},
           species.absorption_per_cm, {0, 1e30});
  v.number({"scattering_per_cm", "Opacity of elastic isotropic scattering"},
           species.scattering_per_cm, {0, 1e30});
  v.number({"equilibrium_density_per_cm3",
            "The isotropic density that absorption and emission approach. Defaults to the initial "
            "density"},
           species.equilibrium_density_per_cm3, {0, 1e45});
  v.optional_section({"spectrum", "With energy_groups only. The distribution over energies"},
                     species.spectrum,
                     [&](EnergySpectrum& spectrum) { declare_spectrum(v, spectrum); });
}

void declare_group(OptionVisitor& v, EnergyGroup& group, int flavors) {
  v.number({"energy_MeV", "Neutrino energy. Only the vacuum term needs it"}, group.energy_MeV,
           energy_range);
  v.optional_section({"energy_groups", "Splits this block into groups, by the species' spectra"},
                     group.bins, [&](EnergyBins& bins) { declare_bins(v, bins); });
  v.enumeration({"angular_shape", "The distribution over directions that has the given moments"},
                group.angular_shape, {"maximum_entropy", "linear"});

  const auto species = [&](const Key& key, Species& value, const Species& fallback) {
    const bool is_given = v.section(key, true, [&] { declare_species(v, value); });
    if (!is_given) {
      value = fallback;
    }
    value.has_own_keys = is_given;
  };
  auto& [neutrinos, antineutrinos] = group.species;
  species({"e", "Electron neutrinos. Empty if left out"}, neutrinos[0], {});
  species({"ebar", "Electron antineutrinos. Empty if left out"}, antineutrinos[0], {});

  Species x = neutrinos[1];
  Species xbar = antineutrinos[1];
  if (flavors == 2 || v.takes_input()) {
    species({"x", "ONE heavy species, not the sum of four. Empty if left out"}, x, {});
    species({"xbar", "One heavy antineutrino species. Defaults to x"}, xbar, x);
    group.spells_out_xbar = xbar.has_own_keys;
  }
  if (flavors == 2) {
    neutrinos[1] = x;
    antineutrinos[1] = xbar;
    for (const char* key : {"mu", "mubar", "tau", "taubar"}) {
      v.refuse(key, needs_three_flavors);
    }
    return;
  }
  species({"mu", "Three flavors only. Defaults to x"}, neutrinos[1], x);
  species({"mubar", "Three flavors only. Defaults to xbar"}, antineutrinos[1], xbar);
  species({"tau", "Three flavors only. Defaults to x"}, neutrinos[2], x);
  species({"taubar", "Three flavors only. Defaults to xbar"}, antineutrinos[2], xbar);
}

void declare_vacuum(OptionVisitor& v, Vacuum& vacuum, int flavors) {
  constexpr double pi = std::numbers::pi;
  constexpr std::string_view degrees =
      "Angles are in radians: if this one is in degrees, multiply it by π/180";
  // The bounds leave room for π/2 and 2π rounded up to three digits.
  constexpr Bounds angle{-1.58, 1.58, false, degrees};
  constexpr Bounds phase{-6.3, 6.3, false, degrees};
  static_assert(angle.high > pi / 2 && phase.high > 2 * pi);
  constexpr Bounds mass_squared{-1e12, 1e12};

  v.number({"delta_m21_squared_eV2", "m₂² − m₁², of either sign"}, vacuum.delta_m21_squared_eV2,
           mass_squared);
  v.number({"theta12_rad", "Mixing angle"}, vacuum.theta12_rad, angle);
  if (flavors == 2) {
    for (const char* key :
         {"delta_m31_squared_eV2", "theta13_rad", "theta23_rad", "delta_cp_rad"}) {
      v.refuse(key, needs_three_flavors);
    }
    return;
  }
  v.number({"delta_m31_squared_eV2",
            "Three flavors only. m₃² − m₁²: negative for the inverted ordering"},
           vacuum.delta_m31_squared_eV2, mass_squared);
  v.number({"theta13_rad", "Three flavors only. Mixing angle"}, vacuum.theta13_rad, angle);
  v.number({"theta23_rad", "Three flavors only. Mixing angle"}, vacuum.theta23_rad, angle);
  v.number({"delta_cp_rad", "Three flavors only. The CP phase, in the PDG convention"},
           vacuum.delta_cp_rad, phase);
}

void declare_matter(OptionVisitor& v, Matter& matter) {
  v.number({"density_g_per_cm3", "Rest-mass density", true}, matter.density_g_per_cm3, {0, 1e18});
  v.number({"electron_fraction", "Net electrons for each baryon", true}, matter.electron_fraction,
           {0, 1});
}

void declare_domain(OptionVisitor& v, Domain& domain) {
  v.enumeration({"geometry", "A box, or a spherical shell of radial beams"}, domain.geometry,
                {"cartesian", "spherical"});
  v.number({"dimensions", "How many axes one cell count fills: 1 is z, 2 is y and z"},
           domain.dimensions, {1, 3});
  v.per_axis({"cells", "Cells on each of the last `dimensions` axes, or on x, y and z"},
             domain.cells, {1, 1e8});
  v.per_axis({"length_cm", "Length along z, with cubic cells, or along x, y and z"},
             domain.length_cm, positive_length);
  v.number({"scale", "Multiplies cells and lengths together: 0.5 is the half box"}, domain.scale,
           {0, 1e4, true});
  v.number({"inner_radius_cm", "Spherical only: where the beams are emitted"},
           domain.inner_radius_cm, positive_length);
  v.vector3({"carrier_per_cm",
             "A mode K of the box. The cells then resolve the waves around K, not those around 0. "
             "`auto` where theory chooses the cells"},
            domain.carrier_per_cm, domain.automatic_carrier, {-1e30, 1e30});
  v.section({"boundaries", "The faces of a box"}, domain.has_open_faces(), [&] {
    v.faces({"x", "Those of this axis"}, domain.boundaries[0]);
    v.faces({"y", "Likewise"}, domain.boundaries[1]);
    v.faces({"z", "Likewise"}, domain.boundaries[2]);
  });
}

void declare_time(OptionVisitor& v, TimeOptions& time) {
  v.number({"end_s", "Length of the run"}, time.end_s, positive_time);
  v.number({"latest_end_s",
            "A run that has not settled at its end goes on, at most until this time. Theory sets "
            "it where it chooses the end"},
           time.latest_end_s, positive_time);
  v.number(
      {"sample_every_s", "Time between samples, the same for both methods. Defaults to end_s/500"},
      time.sample_every_s, positive_time);
  v.number({"step_scale", "Multiplies the longest step of both solvers"}, time.step_scale,
           {0, 1, true});
  v.number({"max_steps", "A run that needs more steps is refused before it starts"}, time.max_steps,
           {1, 1e15});
}

void declare_perturbation(OptionVisitor& v, PerturbationOptions& perturbation, int flavors) {
  v.enumeration({"kind", "Noise in every cell, one plane wave, many waves, or one bump"},
                perturbation.kind, {"random", "mode", "spectrum", "localized"});
  v.number({"amplitude",
            "Size of the initial coherence, relative to the diagonal. `auto` where theory chooses "
            "the cells"},
           perturbation.amplitude, perturbation.automatic_amplitude, {0, largest_amplitude});
  v.number({"seed", "Key of the random numbers"}, perturbation.seed, {0, 1e15});
  v.number({"reference_cell_cm",
            "Scales random noise so that each Fourier mode gets what `amplitude` gives it on cells "
            "of this width, with 378 directions"},
           perturbation.reference_cell_cm, positive_length);
  v.flag({"in_flux",
          "For modes that have no coherence in N: random noise also enters the moments' F_x and "
          "F_z, and the metrics and the spectra watch F_ex in place of N_ex"},
         perturbation.in_flux);
  if (perturbation.kind == PerturbationKind::mode) {
    v.vector3({"k_per_cm", "Kind \"mode\" only. The wavevector: N_ex ∝ exp(i k·x)", true},
              perturbation.k_per_cm, {-1e30, 1e30});
  } else {
    v.refuse("k_per_cm", "this key needs perturbation.kind \"mode\"");
  }
  if (perturbation.kind == PerturbationKind::spectrum) {
    v.number({"modes",
              "Kind \"spectrum\" only. The waves k = 2πa/L with 0 < |a| ≤ modes get random phases",
              true},
             perturbation.modes, {1, 1e4});
    v.number({"power", "Kind \"spectrum\" only. A wave's size is amplitude × |a| to this power"},
             perturbation.power, {-10, 10});
  } else {
    v.refuse("modes", "this key needs perturbation.kind \"spectrum\"");
    v.refuse("power", "this key needs perturbation.kind \"spectrum\"");
  }
  if (perturbation.kind == PerturbationKind::localized) {
    v.number({"width_cm", "Kind \"localized\" only. The bump is exp(−r²/2 width²)", true},
             perturbation.width_cm, positive_length);
    v.vector3({"center_cm", "Kind \"localized\" only. Defaults to the middle of the box"},
              perturbation.center_cm, {-1e30, 1e30});
  } else {
    v.refuse("width_cm", "this key needs perturbation.kind \"localized\"");
    v.refuse("center_cm", "this key needs perturbation.kind \"localized\"");
  }
  if (flavors == 3) {
    v.enumeration({"pairs", "Three flavors only. The flavor pairs that are perturbed"},
                  perturbation.pairs, {"all", "e_mu"});
  } else {
    v.refuse("pairs", needs_three_flavors);
  }
}

void declare_metrics(OptionVisitor& v, MetricOptions& metrics) {
  v.number({"fit_from", "The growth fit starts at this share of the peak"}, metrics.fit_from,
           {0, 1, true});
  v.number({"fit_to", "The growth fit ends at this share of the peak"}, metrics.fit_to,
           {0, 1, true});
  v.number({"decoherence_delay_s",
            "Time after saturation at which decoherence is read. Defaults to 2e-10, or to 13 "
            "e-folds where theory chooses the end"},
           metrics.decoherence_delay_s, positive_time);
  v.number({"asymptote_fraction", "The last share of the run, over which survival is averaged"},
           metrics.asymptote_fraction, {0, 1, true});
}

void declare_output(OptionVisitor& v, OutputOptions& output) {
  v.flag(
      {"fields", "Write N and F at the start, in the growth phase, at saturation and at the end"},
      output.fields);
  v.number(
      {"fields_every_s", "Also write them at the first sample after each multiple of this time"},
      output.fields_every_s, positive_time);
  v.flag({"pressure", "Write P with them, and add the pressure diagnostic to the CSV"},
         output.pressure);
  v.number({"checkpoint_every_wall_s", "Wall-clock time between checkpoints. 0 turns these off"},
           output.checkpoint_every_wall_s, {0, 1e9});
  v.flag({"final_checkpoint", "Write a checkpoint at the end, from which the run can be extended"},
         output.final_checkpoint);
}

std::vector<MethodKeys>& keys_of_methods() {
  static std::vector<MethodKeys> all;
  return all;
}

void declare_published_values(OptionVisitor& v, MetricValues& values) {
  std::vector<Metric> metrics = metrics_that_are(MetricRole::compared);
  metrics.insert(metrics.end(), {Metric::number_error, Metric::initial_amplitude});
  for (const Metric metric : metrics) {
    v.number({info_of(metric).key, "The published value of this metric"}, values[metric],
             {0, 1e30});
  }
}

void declare_published(OptionVisitor& v, Published& published) {
  v.text({"source", "Where the values were published"}, published.source);
  for (const MethodKeys& method : keys_of_methods()) {
    v.section({method.name, "Published metrics of this method"},
              published.metrics.contains(method.name),
              [&] { declare_published_values(v, published.metrics[method.name]); });
  }
}

}  // namespace

void add_method_keys(MethodKeys keys) { keys_of_methods().push_back(std::move(keys)); }

void declare_options(OptionVisitor& v, Case& setup) {
  if (v.wants_automatic_defaults()) {
    setup.use_automatic_defaults();
  }
  int format = case_format;
  v.number({"format", "Version of the case format"}, format,
           {1, case_format, false, "A higher format needs a newer Moa"});
  v.text({"name", "Shown in tables. Defaults to the file's name"}, setup.name);
  v.text({"description", "Free text"}, setup.description);
  v.text({"origin", "Where an imported case came from"}, setup.origin);
  v.number({"flavors", "Number of flavors"}, setup.flavors, {2, max_flavors});
  v.section_list(
      {"neutrinos", "The initial state: one energy group, or a list of them", true},
      setup.group_count(), max_groups, [&](int length) { setup.groups.resize(length); },
      [&](int group) { declare_group(v, setup.groups[group], setup.flavors); });
  v.optional_section({"vacuum", "Masses and mixing angles"}, setup.vacuum,
                     [&](Vacuum& vacuum) { declare_vacuum(v, vacuum, setup.flavors); });
  v.optional_section({"matter", "Matter at rest"}, setup.matter,
                     [&](Matter& matter) { declare_matter(v, matter); });
  v.flag({"self_interaction", "Include the neutrinos' forward scattering on each other"},
         setup.self_interaction);
  v.number({"self_interaction_scale",
            "Multiplies the self-interaction. Other codes call it attenuation"},
           setup.self_interaction_scale, {0, 1e6, true});
  v.section({"domain", "The grid"}, true, [&] { declare_domain(v, setup.domain); });
  v.profile({"profile", "Values that vary in space, and replace the case's own"}, setup);
  v.section({"time", "Duration and sampling"}, true, [&] { declare_time(v, setup.time); });
  v.section({"perturbation", "The initial coherence"}, true,
            [&] { declare_perturbation(v, setup.perturbation, setup.flavors); });
  for (const MethodKeys& method : keys_of_methods()) {
    v.section({method.name, method.help},
              method.in_every_case || setup.method_options.contains(method.name),
              [&] { method.declare(v, setup); });
  }
  v.section({"metrics", "Windows of the metrics"}, true,
            [&] { declare_metrics(v, setup.metrics); });
  v.section({"output", "Fields and checkpoints"}, true, [&] { declare_output(v, setup.output); });
  v.optional_section(
      {"published", "Values to show beside the results. No solver or metric reads them"},
      setup.published, [&](Published& published) { declare_published(v, published); });
}

}  // namespace moa
