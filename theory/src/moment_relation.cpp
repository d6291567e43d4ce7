// The two-moment equations, linearised about the initial state with the solver's own closure.
#include <algorithm>

#include "core/constants.hpp"
#include "core/moment_fields.hpp"
#include "eigenvalues.hpp"
#include "moment_solver/closure_registry.hpp"
#include "theory/dispersion_relation.hpp"

namespace moa::theory {
namespace {

/// The cost grows with the cube of this number.
constexpr std::size_t most_fluids = 40;

/// Of P's coherence, by those of N and F.
using PressureJacobian = std::array<std::array<double, 4>, 6>;

/// One kind of one group, or several whose coherences obey the same equation and so can be added.
struct Fluid {
  int kind = neutrino;
  PressureJacobian jacobian{};

  /// By the other kind's coherences, if the closure sees them. That fluid is this one's neighbour.
  std::optional<PressureJacobian> cross_jacobian{};

  /// Δ of N, F and P as a four-tensor in 1/cm, with the sign that the kind has in H.
  std::array<std::array<double, 4>, 4> excess{};

  [[nodiscard]] bool moves_like(const Fluid& other) const {
    double distance = 0;
    for (int i = 0; i < 6; ++i) {
      for (int m = 0; m < 4; ++m) {
        distance += std::abs(jacobian[i][m] - other.jacobian[i][m]);
      }
    }
    return !cross_jacobian && kind == other.kind && distance < 1e-11;
  }
};

/// None for a kind that can hold no coherence.
std::optional<Fluid> linearise(const Case& setup, const moment::Closure& closure,
                               const EnergyGroup& group, int kind, int pair) {
  const std::array<int, 2> seen{kind, 1 - kind};
  const int seen_count = closure.sees_both_kinds ? 2 : 1;
  double density = 0;
  for (int i = 0; i < seen_count * setup.flavors; ++i) {
    density += group.species[seen[i / setup.flavors]][i % setup.flavors].density_per_cm3;
  }
  if (density == 0) {
    return std::nullopt;
  }
  std::array<moment::CellMoments, 2> moments{};
  for (int i = 0; i < seen_count * setup.flavors; ++i) {
    const Species& species = group.species[seen[i / setup.flavors]][i % setup.flavors];
    for (int m = 0; m < 4; ++m) {
      moments[i / setup.flavors][m][i % setup.flavors] =
          species.density_per_cm3 / density * (m == 0 ? 1 : species.flux_factor[m - 1]);
    }
  }
  const auto jacobian_by = [&](int which) {
    // P's coherence is odd in those of N and F, so a one-sided difference is of second order.
    constexpr double nudge = 0x1p-17;
    const int coherence = real_index(setup.flavors, pair);
    PressureJacobian jacobian{};
    for (int m = 0; m < 4; ++m) {
      auto nudged = moments;
      nudged[which][m][coherence] = nudge;
      const moment::CellPressure response = closure.pressure(setup.flavors, nudged[0], nudged[1]);
      for (int i = 0; i < 6; ++i) {
        jacobian[i][m] = response[i][coherence] / nudge;
      }
    }
    return jacobian;
  };
  Fluid fluid{.kind = kind, .jacobian = jacobian_by(0)};
  if (closure.sees_both_kinds) {
    fluid.cross_jacobian = jacobian_by(1);
  }
  const double scale = (kind == neutrino ? 1 : -1) * coupling_cm2(setup) * density;
  const auto excess_of = [&](const PackedMatrix& matrix) {
    return scale * (matrix[pair_row(pair)] - matrix[pair_column(pair)]);
  };
  const moment::CellPressure pressure = closure.pressure(setup.flavors, moments[0], moments[1]);
  for (int m = 0; m < 4; ++m) {
    fluid.excess[0][m] = fluid.excess[m][0] = excess_of(moments[0][m]);
    for (int j = 1; j < 4 && m > 0; ++j) {
      fluid.excess[m][j] = excess_of(pressure[tensor_index(m - 1, j - 1)]);
    }
  }
  return fluid;
}

void add_fluid(std::vector<Fluid>& fluids, const Fluid& fluid) {
  const auto same =
      std::ranges::find_if(fluids, [&](const Fluid& other) { return fluid.moves_like(other); });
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

/// The matrix whose eigenvalues are ω, by rows, in units of `unit_per_cm`.
std::vector<double> moment_matrix(const std::vector<Fluid>& fluids, const Vector3& shifted_k,
                                  double unit_per_cm) {
  const std::size_t size = 4 * fluids.size();
  std::vector<double> matrix(size * size);
  for (std::size_t row = 0; row < size; ++row) {
    const Fluid& fluid = fluids[row / 4];
    const int m = static_cast<int>(row % 4);
    double* entries = &matrix[row * size];
    for (std::size_t column = 0; column < size; ++column) {
      entries[column] = (column % 4 == 0 ? -1 : 1) * fluid.excess[m][column % 4] / unit_per_cm;
    }
    for (int n = 0; n < 4; ++n) {
      for (int l = 0; l < 3; ++l) {
        const double flux =
            m == 0 ? (n == l + 1 ? 1 : 0) : fluid.jacobian[tensor_index(m - 1, l)][n];
        entries[row - m + n] += shifted_k[l] * flux / unit_per_cm;
        if (m > 0 && fluid.cross_jacobian) {
          // The antineutrinos' unknowns have the sign of H, which is the opposite.
          entries[((row - m) ^ 4) + n] -=
              shifted_k[l] * (*fluid.cross_jacobian)[tensor_index(m - 1, l)][n] / unit_per_cm;
        }
      }
    }
  }
  return matrix;
}

}  // namespace

MomentRelation moment_relation(const Case& setup, int pair) {
  Case smooth = setup;
  if (moment::closure_of(setup).name == "per_component") {
    smooth.moment.closure = "flavor_traced";
  }
  MomentRelation result{.closure = smooth.moment.closure};
  std::vector<Fluid> fluids;
  for (const EnergyGroup& group : setup.groups) {
    for (int kind = 0; kind < kind_count; ++kind) {
      if (const auto fluid = linearise(setup, moment::closure_of(smooth), group, kind, pair)) {
        add_fluid(fluids, *fluid);
      }
    }
  }
  for (const Fluid& fluid : fluids) {
    const auto& [n, x, y, z] = fluid.excess[0];
    result.strength_per_cm += std::max(std::abs(n), norm({x, y, z}));
  }
  if (fluids.size() > most_fluids) {
    return result;
  }
  const LeptonDistribution g = lepton_distribution(setup, pair);
  result.relation = [fluids, unit = result.strength_per_cm, total = g.total_per_cm(),
                     flux = g.flux_per_cm()](const Vector3& k_per_cm, double) -> Mode {
    if (unit == 0) {
      return {.k_per_cm = k_per_cm};
    }
    const auto omega = highest_eigenvalue(moment_matrix(fluids, k_per_cm - flux, unit),
                                          4 * static_cast<int>(fluids.size()));
    // Round-off splits a repeated real eigenvalue by a share of the largest entry.
    if (!omega || omega->imag() < growth_floor + 1e-6 * norm(k_per_cm - flux) / unit) {
      return {omega ? Outcome::stable : Outcome::failed, k_per_cm};
    }
    constexpr double c = constants::light_speed_cm_per_s;
    return {Outcome::unstable, k_per_cm, c * unit * omega->imag(),
            c * (unit * omega->real() + total)};
  };
  return result;
}

}  // namespace moa::theory
