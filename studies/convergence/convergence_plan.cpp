#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/base/errors.hpp"
#include "core/mesh/grid.hpp"
#include "io/cases/case_io.hpp"
#include "io/profiles/resampling.hpp"
#include "methods/registry.hpp"
#include "studies/convergence/convergence.hpp"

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
    grid.cells[axis] = static_cast<int>(std::ceil(grid.cells[axis] * cells_factor));
    grid.length_cm[axis] *= length_factor;
  }
  setup.domain.cells.assign(grid.cells.begin(), grid.cells.end());
  setup.domain.length_cm.assign(grid.length_cm.begin(), grid.length_cm.end());
  setup.domain.scale = 1;
  setup.domain.carrier_per_cm = grid.nearest_periodic(grid.carrier_per_cm);
  resample_cell_profile(setup);
}

/// Moves the carrier by a sixteenth of the grid's modes toward k = 0, along its main axis.
void move_carrier(Case& setup) {
  const Grid grid = make_grid(setup);
  Vector3 carrier = grid.carrier_per_cm;
  const auto axis =
      static_cast<int>(std::ranges::max_element(carrier, {}, [](double k) { return std::abs(k); }) -
                       carrier.begin());
  const int modes = std::max(1, grid.cells[axis] / 16);
  carrier[axis] -=
      std::copysign(2 * std::numbers::pi / grid.length_cm[axis] * modes, carrier[axis]);
  setup.domain.carrier_per_cm = grid.nearest_periodic(carrier);
}

bool all_are_high_order(const RunRequest& request) {
  return std::ranges::all_of(solvers_among(request.methods), [&](const std::string& name) {
    return method_named(name).needs(Problem(request.setup), 1).high_order;
  });
}

/// The variations that methods ask for themselves. Each runs only the methods that ask for it.
ByName<RunRequest> variations_of_methods(const RunRequest& request) {
  ByName<RunRequest> all;
  for (const std::string& method : request.methods) {
    for (const MethodVariation& variation : method_named(method).variations(request.setup)) {
      if (all.find(variation.name) == nullptr) {
        all[variation.name].setup = request.setup;
      }
      all[variation.name].methods.push_back(method);
      variation.change(all[variation.name].setup);
    }
  }
  return all;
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
    // The size of a shell, or of a box with open faces or a profile, is part of its physics.
    if (Problem(request.setup).is_homogeneous()) {
      add("half-box", [](RunRequest& r) { resize_domain(r.setup, 0.5, 0.5); });
    }
    add(coarser_cells, [](RunRequest& r) { resize_domain(r.setup, 0.5, 1); });
    study.high_order = all_are_high_order(request);
    add(finer_cells, [&](RunRequest& r) { resize_domain(r.setup, study.refinement(), 1); });
  }
  if (grid.carrier_per_cm != Vector3{}) {
    add("other-carrier", [](RunRequest& r) { move_carrier(r.setup); });
  }
  for (const auto& own : variations_of_methods(request)) {
    add(own.first, [&](RunRequest& r) {
      r.setup = own.second.setup;
      r.methods = own.second.methods;
    });
  }
  add("shorter-step", [](RunRequest& r) { r.setup.time.step_scale /= 2; });
  // Without either, there is no final state to wait for.
  if (request.setup.self_interaction || request.setup.has_collisions() ||
      request.setup.is_structured_box()) {
    add(longer_run, [](RunRequest& r) {
      r.setup.time.end_s = 2 * r.setup.time.end_s.value();
      r.setup.time.max_steps *= 2;
    });
  }
  return study;
}

}  // namespace moa
