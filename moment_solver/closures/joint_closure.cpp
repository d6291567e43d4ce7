#include "moment_solver/closures/joint_closure.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "moment_solver/closures/linearized_closure.hpp"

namespace moa::moment {
namespace {

/// One component of N, F, N̄* and F̄*.
JointWeights<double> component_of(const GroupMoments& moments, int c) {
  JointWeights<double> values{};
  for (int i = 0; i < joint_moment_count; ++i) {
    values[i] = moments[i / 4][i % 4][c];
  }
  return values;
}

CellPressure joint_pressure(const JointMap& map, int flavors, int kind,
                            const GroupMoments& moments) {
  std::array<double, 4> traced{};
  for (int m = 0; m < 4; ++m) {
    for (int a = 0; a < flavors; ++a) {
      traced[m] += moments[kind][m][a];
    }
  }
  const ClassicalLobe<double> lobe(traced);
  CellPressure p{};
  for_each_tensor_component([&](int j, int k, int index) {
    double lacking = lobe.mean(j + 1, k + 1) * traced[0];
    for (int c = 0; c < flavors * flavors; ++c) {
      p[index][c] = weighted_sum(map.in_double[kind][index], component_of(moments, c));
      lacking -= c < flavors ? p[index][c] : 0;
    }
    for (int a = 0; a < flavors; ++a) {
      p[index][a] += lacking / flavors;
    }
  });
  return p;
}

/// Why the traceless parts of the two kinds would not share one function. Empty if they do.
std::string why_kinds_part(const Case& setup) {
  if (setup.vacuum) {
    return "the case has a vacuum term, under which neutrinos and antineutrinos turn differently";
  }
  if (setup.has_collisions()) {
    return "the case has opacities, which change neutrinos and antineutrinos differently";
  }
  if (setup.domain.geometry == Geometry::spherical) {
    return "domain.geometry is \"spherical\", where the gas changes with the radius";
  }
  if (setup.gas_varies()) {
    return "the profile varies the gas, so that no one shape holds in every cell";
  }
  if (setup.domain.has_vacuum_face()) {
    return "domain.boundaries has a \"vacuum\" face, which empties some directions";
  }
  return setup.heavy_flavors_are_equal() ? ""
                                         : "mu and tau start differently, so that each kind holds "
                                           "two functions of the direction and not one";
}

void check_joint_case(const Case& setup) {
  const auto refuse = [&](const std::string& why) {
    throw InputError(setup.file, "moment.closure", "\"joint\"",
                     why + ". Take a local closure, such as " +
                         (setup.gas_streams_away() ? "" : "\"two_ring\" or ") +
                         "\"flavor_traced\"");
  };
  if (const std::string why = why_kinds_part(setup); !why.empty()) {
    refuse(why);
  }
  for (const EnergyGroup& group : setup.groups) {
    for (const auto& kind : group.species) {
      for (const Species& species : kind) {
        const double f = norm(species.flux_factor);
        if (species.density_per_cm3 > 0 && f > longest_joint_flux_factor + 1e-12) {
          refuse(fmt::format(
              "a species has the flux factor {:.4g}, and this closure holds none above {}", f,
              longest_joint_flux_factor));
        }
      }
    }
  }
}

}  // namespace

JointClosure::JointClosure(const ReferenceState& reference)
    : PreparedClosure(reference.flavors), groups_(joint_groups(reference)) {}

void JointClosure::close(int species, const ClosureCells<double>& cells) const {
  const JointMap& map = groups_[species / kind_count].map;
  const int kind = species % kind_count;
  close_each_cell(flavors(), cells, [&](const CellMoments& own, const CellMoments& other) {
    return joint_pressure(map, flavors(), kind,
                          kind == neutrino ? GroupMoments{own, other} : GroupMoments{other, own});
  });
}

void JointClosure::adapt_perturbation(int group, GroupMoments& moments) const {
  for (int c = flavors(); c < flavors() * flavors(); ++c) {
    const JointWeights<double> drawn = component_of(moments, c);
    for (int i = 0; i < joint_moment_count; ++i) {
      moments[i / 4][i % 4][c] = weighted_sum(groups_[group].smoothing[i], drawn);
    }
  }
}

std::vector<std::string> JointClosure::warnings() const {
  const auto count = std::ranges::count_if(groups_, &JointGroup::is_degenerate);
  if (count == 0) {
    return {};
  }
  return {fmt::format(
      "Neutrinos and antineutrinos have nearly the same shape{}, or one of them has no excess of a "
      "flavor. The joint closure then carries fewer than its four streams, and is less accurate.",
      groups_.size() > 1 ? fmt::format(" in {} of the {} groups", count, groups_.size()) : "")};
}

std::vector<JointMap> JointClosure::maps() const {
  std::vector<JointMap> all(groups_.size());
  std::ranges::transform(groups_, all.begin(), &JointGroup::map);
  return all;
}

Closure joint_closure() {
  return {
      .name = "joint",
      .prepare =
          [](const ReferenceState& reference) { return std::make_unique<JointClosure>(reference); },
      .check_case = check_joint_case,
      .sees_both_kinds = true,
      .needs_linear_advection = true,
      .assumes_maximum_entropy = true,
      .cost = 1.7};
}

}  // namespace moa::moment
