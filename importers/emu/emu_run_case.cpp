// The case that belongs to Emu's output.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/base/errors.hpp"
#include "importers/emu/emu.hpp"
#include "io/cases/case_io.hpp"

namespace moa::emu {

namespace {

void check_densities(const Case& setup, const std::string& file, const Output& output) {
  // Flavor transformation keeps the number of each kind, so any row must have that of the inputs.
  constexpr double tolerance = 0.02;
  for (int kind = 0; kind < kind_count; ++kind) {
    double expected = 0;
    double found = 0;
    for (int flavor = 0; flavor < setup.flavors; ++flavor) {
      expected += setup.density_per_cm3(kind, flavor);
      found += output.samples.front().density_per_cm3[kind][flavor];
    }
    if (std::abs(found - expected) > tolerance * expected) {
      throw InputError(
          file, kind == neutrino ? "the density of neutrinos" : "the density of antineutrinos",
          fmt::format("{:.4g}", expected),
          fmt::format("the output has {:.4g}, so it is another run's", found));
    }
  }
}

}  // namespace

Case case_from_inputs(const InputText& inputs, ImportOptions options, Output& output) {
  options.flavors = output.flavors;
  const ImportedCase imported = import_inputs(inputs, options);
  Case setup = case_from_json(Json::parse(imported.text), inputs.name());
  if (!setup.has_collisions() && !setup.domain.has_open_faces()) {
    check_densities(setup, inputs.name(), output);
  }
  for (const std::string& change : imported.changes_of_physics) {
    output.warnings.push_back("The case leaves out " + change + ".");
  }
  return setup;
}

Case case_from_first_row(const Output& output, const std::string& file, const std::string& name) {
  Case setup{.name = name,
             .origin = "The densities and fluxes in the first row of Emu's " + file,
             .flavors = output.flavors,
             .groups = std::vector<EnergyGroup>(1)};
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int flavor = 0; flavor < output.flavors; ++flavor) {
      Species& species = setup.groups.front().species[kind][flavor];
      species.density_per_cm3 = std::max(0.0, output.samples.front().density_per_cm3[kind][flavor]);
      if (species.density_per_cm3 == 0) {
        continue;
      }
      // With six digits, the flux of a beam can exceed its density.
      const Vector3& flux = output.first_flux_per_cm3[kind][flavor];
      const double largest = std::max(species.density_per_cm3, norm(flux));
      for (int axis = 0; axis < 3; ++axis) {
        species.flux_factor[axis] = flux[axis] / largest;
      }
    }
  }
  return case_from_json(case_to_json(setup), file + ", as a case");
}

}  // namespace moa::emu
