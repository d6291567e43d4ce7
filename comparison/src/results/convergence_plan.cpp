#include <fmt/format.h>

#include <algorithm>

#include "comparison/convergence.hpp"
#include "core/case_io.hpp"
#include "core/errors.hpp"
#include "core/grid.hpp"

namespace moa {
namespace {

/// Multiplies the cells and the length of every axis that has more than one cell.
void resize_domain(Case& setup, double cells_factor, double length_factor) {
  Grid grid = make_grid(setup);
  for (int axis = 0; axis < 3; ++axis) {
    if (!grid.active(axis)) {
      continue;
    }
    if (cells_factor < 1 && (grid.cells[axis] % 2 != 0 || grid.cells[axis] < 4)) {
      throw InputError(fmt::format("{} cells cannot be halved", grid.cells[axis]));
    }
    grid.cells[axis] = static_cast<int>(grid.cells[axis] * cells_factor);
    grid.length_cm[axis] *= length_factor;
  }
  setup.domain.cells.assign(grid.cells.begin(), grid.cells.end());
  setup.domain.length_cm.assign(grid.length_cm.begin(), grid.length_cm.end());
  setup.domain.scale = 1;
}

}  // namespace

Study plan_study(const RunRequest& request) {
  constexpr int seeds_for_noise = 4;
  const PerturbationKind kind = request.setup.perturbation.kind;
  const bool random = (kind == PerturbationKind::random || kind == PerturbationKind::spectrum) &&
                      request.setup.perturbation.amplitude > 0;
  Study study;
  const auto add = [&](const std::string& name, const auto& change) {
    RunRequest varied = request;
    varied.directory /= name;
    try {
      change(varied);
      check_rules(varied.setup);
      study.variations.push_back({name, varied});
    } catch (const InputError& error) {
      study.notes.push_back(fmt::format("{} is left out: {}.", name, error.what()));
    }
  };
  add("base", [&](RunRequest& r) { r.seeds = std::max(r.seeds, random ? seeds_for_noise : 1); });
  const Grid grid = make_grid(request.setup);
  if (grid.dimensions() > 0) {
    // A shell's thickness is part of its physics.
    if (!grid.spherical()) {
      add("half-box", [](RunRequest& r) { resize_domain(r.setup, 0.5, 0.5); });
    }
    add("half-resolution", [](RunRequest& r) { resize_domain(r.setup, 0.5, 1); });
    add("finer-cells", [](RunRequest& r) { resize_domain(r.setup, 2, 1); });
  }
  if (std::ranges::count(request.methods, "pic") > 0) {
    add("more-directions", [](RunRequest& r) {
      r.methods = {"pic"};
      r.setup.pic.directions *= 2;
    });
  }
  add("shorter-step", [](RunRequest& r) { r.setup.time.step_scale /= 2; });
  return study;
}

}  // namespace moa
