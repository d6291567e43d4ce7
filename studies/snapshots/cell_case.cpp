#include "studies/snapshots/cell_case.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "core/base/axes.hpp"
#include "core/base/errors.hpp"

namespace moa {
namespace {

SnapshotCell usable_cell(const Snapshot& snapshot, const Index3& index) {
  const std::string name = fmt::format("{}", fmt::join(index, ","));
  const Index3& shape = snapshot.shape();
  for (int axis = 0; axis < 3; ++axis) {
    if (index[axis] < 0 || index[axis] >= shape[axis]) {
      throw InputError(snapshot.path(), "--cell", name,
                       fmt::format("it must be from 0,0,0 to {},{},{}", shape[0] - 1, shape[1] - 1,
                                   shape[2] - 1));
    }
  }
  const SnapshotCell cell = snapshot.cell(index);
  if (cell.fault != CellFault::none) {
    throw InputError(fmt::format("{}: the cell {} is invalid, as it has {}: {}", snapshot.path(),
                                 name, fault_names.at(static_cast<int>(cell.fault)).text,
                                 snapshot.stored_values(index)));
  }
  if (cell.empty()) {
    throw InputError(snapshot.path(), "the cell " + name, "empty", "a case needs neutrinos");
  }
  return cell;
}

std::string origin_of_cell(const Snapshot& snapshot, const Index3& index, const Axes& frame) {
  std::string text = fmt::format("Cell {} of the snapshot {}", fmt::join(index, ","),
                                 std::filesystem::absolute(snapshot.path()).string());
  const CellSurroundings around = snapshot.surroundings(index);
  if (around.position_cm) {
    text += fmt::format(", at ({:.6g}) cm", fmt::join(*around.position_cm, ", "));
  }
  if (around.density_g_per_cm3) {
    text += fmt::format(", density {:.6g} g/cm³", *around.density_g_per_cm3);
  }
  if (around.electron_fraction) {
    text += fmt::format(", Ye {:.6g}", *around.electron_fraction);
  }
  return text +
         fmt::format(". The case's x and z axes are ({:.9f}) and ({:.9f}) of the fluid's frame{}.",
                     fmt::join(frame.x, ", "), fmt::join(frame.z, ", "),
                     snapshot.lab_frame() ? ", which was found from lab-frame data" : "");
}

}  // namespace

Case case_of_cell(const SnapshotCell& cell, int flavors) {
  EnergyGroup group;
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int flavor = 0; flavor < flavors; ++flavor) {
      const CellSpecies& electron = kind == neutrino ? cell.electron : cell.antielectron;
      const CellSpecies& species = flavor == 0 ? electron : cell.heavy;
      group.species[kind][flavor].density_per_cm3 = species.density_per_cm3;
      group.species[kind][flavor].flux_factor = species.flux_factor;
    }
  }
  Case setup;
  setup.flavors = flavors;
  setup.groups = {group};
  return setup;
}

Json extract_case(const Snapshot& snapshot, const Index3& index) {
  const SnapshotCell cell = usable_cell(snapshot, index);
  const Axes frame(cell.electron.density_per_cm3 * cell.electron.flux_factor -
                   cell.antielectron.density_per_cm3 * cell.antielectron.flux_factor);
  const auto turned = [&](const CellSpecies& species) {
    const Vector3 f = clamped_components(frame.components(species.flux_factor));
    return Json{{"density_per_cm3", species.density_per_cm3}, {"flux_factor", f}};
  };
  Json neutrinos = Json::object();
  if (const std::optional<double> energy = snapshot.mean_energy_MeV(index)) {
    neutrinos["energy_MeV"] = *energy;
  }
  neutrinos["angular_shape"] = "maximum_entropy";
  neutrinos["e"] = turned(cell.electron);
  neutrinos["ebar"] = turned(cell.antielectron);
  neutrinos["x"] = turned(cell.heavy);
  return {{"name", fmt::format("{} cell {}", std::filesystem::path(snapshot.path()).stem().string(),
                               fmt::join(index, ","))},
          {"description",
           "The net electron lepton flux lies along z. x is a quarter of the snapshot's sum of "
           "four heavy species."},
          {"origin", origin_of_cell(snapshot, index, frame)},
          {"flavors", 2},
          {"neutrinos", neutrinos}};
}

}  // namespace moa
