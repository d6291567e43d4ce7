#include "theory/moment_fluids.hpp"

#include <algorithm>

#include "core/mesh/moment_fields.hpp"
#include "moment_solver/closures/closure_registry.hpp"

namespace moa::theory {
namespace {

bool move_alike(const Fluid& a, const Fluid& b) {
  constexpr double round_off = 1e-11;
  double distance = 0;
  for (int i = 0; i < 6; ++i) {
    for (int m = 0; m < 4; ++m) {
      distance += std::abs(a.jacobian[i][m] - b.jacobian[i][m]);
    }
  }
  return !a.cross_jacobian && a.kind == b.kind && a.terms == b.terms && distance < round_off;
}

/// The case's closure, and the state about which it is linearised.
struct ClosedState {
  bool sees_both_kinds;
  std::unique_ptr<moment::PreparedClosure> closure;
  moment::ReferenceState reference;
};

/// None for a kind that can hold no coherence.
std::optional<Fluid> linearise(const Case& setup, const ClosedState& state, int group, int kind,
                               int pair) {
  // The closure takes the moments of this kind first, and perhaps those of the other second.
  const moment::GroupMoments& kinds = state.reference.groups[group];
  const moment::GroupMoments moments{
      kinds[kind], state.sees_both_kinds ? kinds[1 - kind] : moment::CellMoments{}};
  const auto pressure_at = [&](const moment::GroupMoments& seen) {
    return state.closure->pressure(group * kind_count + kind, seen[0], seen[1]);
  };
  double density = 0;
  for (int a = 0; a < setup.flavors; ++a) {
    density += moments[0][0][a] + moments[1][0][a];
  }
  if (density == 0) {
    return std::nullopt;
  }
  const auto jacobian_by = [&](int which) {
    // P's coherence is odd in those of N and F, so a one-sided difference is of second order.
    const double nudge = 0x1p-17 * density;
    const int coherence = real_index(setup.flavors, pair);
    PressureJacobian jacobian{};
    for (int m = 0; m < 4; ++m) {
      auto nudged = moments;
      nudged[which][m][coherence] = nudge;
      const moment::CellPressure response = pressure_at(nudged);
      for (int i = 0; i < 6; ++i) {
        jacobian[i][m] = response[i][coherence] / nudge;
      }
    }
    return jacobian;
  };
  Fluid fluid{.kind = kind, .jacobian = jacobian_by(0)};
  if (state.sees_both_kinds) {
    fluid.cross_jacobian = jacobian_by(1);
  }
  const double scale =
      (kind == neutrino ? 1 : -1) * coupling_cm2(setup) * setup.density_scale_per_cm3();
  const auto excess_of = [&](const PackedMatrix& matrix) {
    return scale * (matrix[pair_row(pair)] - matrix[pair_column(pair)]);
  };
  const moment::CellPressure pressure = pressure_at(moments);
  for (int m = 0; m < 4; ++m) {
    fluid.excess[0][m] = fluid.excess[m][0] = excess_of(moments[0][m]);
  }
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      fluid.excess[1 + i][1 + j] = excess_of(pressure[tensor_index(i, j)]);
    }
  }
  return fluid;
}

void add_fluid(std::vector<Fluid>& fluids, const Fluid& fluid) {
  const auto same =
      std::ranges::find_if(fluids, [&](const Fluid& other) { return move_alike(fluid, other); });
  if (same == fluids.end()) {
    fluids.push_back(fluid);
    return;
  }
  for (int m = 0; m < 4; ++m) {
    for (int n = 0; n < 4; ++n) {
      same->excess[m][n] += fluid.excess[m][n];
    }
  }
}

/// `sign` times k_l ∂P^jl/∂(N, F), in the rows of F^j.
FourMatrix pressure_flux(const PressureJacobian& jacobian, const Vector3& k, double sign) {
  FourMatrix block{};
  for (int j = 0; j < 3; ++j) {
    for (int n = 0; n < 4; ++n) {
      for (int l = 0; l < 3; ++l) {
        block[1 + j][n] += k[l] * jacobian[tensor_index(j, l)][n];
      }
      block[1 + j][n] *= sign;
    }
  }
  return block;
}

}  // namespace

FourMatrix streaming(std::span<const Fluid> fluids, const Vector3& shifted_k, int to, int from) {
  const Fluid& fluid = fluids[to];
  if (from == to) {
    FourMatrix block = pressure_flux(fluid.jacobian, shifted_k, 1);
    block[0] = {0, shifted_k[0], shifted_k[1], shifted_k[2]};
    return block;
  }
  const int other_kind = fluid.kind == neutrino ? to + 1 : to - 1;
  if (fluid.cross_jacobian && from == other_kind) {
    // Each kind's unknowns carry the sign that it has in H, and the two signs are opposite.
    return pressure_flux(*fluid.cross_jacobian, shifted_k, -1);
  }
  return {};
}

std::vector<Fluid> moment_fluids(const Case& setup, int pair) {
  const auto terms = slow_terms(setup, pair);
  const ClosedState state{moment::closure_of(setup).sees_both_kinds, moment::prepare_closure(setup),
                          moment::reference_state(setup)};
  std::vector<Fluid> fluids;
  for (int group = 0; group < setup.group_count(); ++group) {
    for (int kind = 0; kind < kind_count; ++kind) {
      if (auto fluid = linearise(setup, state, group, kind, pair)) {
        fluid->terms = terms[group][kind];
        add_fluid(fluids, *fluid);
      }
    }
  }
  return fluids;
}

}  // namespace moa::theory
