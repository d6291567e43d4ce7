#include "moment_solver/closures/joint_basis.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "core/physics/angular_shape.hpp"

namespace moa::moment {
namespace {

using JointMatrix = Eigen::Matrix<double, joint_moment_count, joint_moment_count>;
using JointVector = Eigen::Matrix<double, joint_moment_count, 1>;
using PerNode = Eigen::ArrayXd;

/// ψ, or functions like it, with a row for each direction.
using JointFunctions = Eigen::Matrix<double, Eigen::Dynamic, joint_moment_count>;

Vector3 flux_factor_of(const CellMoments& moments, int flavor) {
  const double density = moments[0][flavor];
  const Vector3 flux{moments[1][flavor], moments[2][flavor], moments[3][flavor]};
  const double longest = norm(flux) / longest_joint_flux_factor;
  return density > 0 ? (1 / std::max(density, longest)) * flux : Vector3{};
}

/// Directions that integrate the state's lobes, and their products, to round-off.
class JointQuadrature {
 public:
  explicit JointQuadrature(const ReferenceState& reference) {
    double longest = 0;
    for (const GroupMoments& group : reference.groups) {
      for (const CellMoments& kind : group) {
        longest = std::max({longest, norm(flux_factor_of(kind, 0)), norm(flux_factor_of(kind, 1))});
      }
    }
    const int rings = 16 + static_cast<int>(6 * std::sqrt(inverse_langevin(longest)));
    directions_ = make_directions(DirectionSet::gauss_legendre, 2 * rings * rings);
    weights = each([](const Direction& direction) { return direction.weight; });
    velocity[0] = PerNode::Ones(weights.size());
    for (int j = 0; j < 3; ++j) {
      velocity[j + 1] = each([&](const Direction& direction) { return direction.velocity[j]; });
    }
  }

  /// The maximum-entropy distribution of one flavor.
  [[nodiscard]] PerNode lobe(const CellMoments& moments, int flavor) const {
    const AngularDistribution shape(AngularShape::maximum_entropy, flux_factor_of(moments, flavor));
    return moments[0][flavor] *
           each([&](const Direction& direction) { return shape(direction.velocity); });
  }

  /// (a, a v, b, b v)
  [[nodiscard]] JointFunctions times_velocity(const PerNode& a, const PerNode& b) const {
    JointFunctions functions(weights.size(), joint_moment_count);
    for (int m = 0; m < 4; ++m) {
      functions.col(m) = a * velocity[m];
      functions.col(4 + m) = b * velocity[m];
    }
    return functions;
  }

  /// ∫ factor ψ ψᵀ
  [[nodiscard]] JointMatrix products(const JointFunctions& psi, const PerNode& factor) const {
    const JointFunctions weighted = (weights * factor).matrix().asDiagonal() * psi;
    return psi.transpose().lazyProduct(weighted);
  }

  PerNode weights;
  std::array<PerNode, 4> velocity;  // 1, v_x, v_y, v_z

 private:
  template <class Function>
  [[nodiscard]] PerNode each(const Function& function) const {
    PerNode values(std::ssize(directions_));
    std::ranges::transform(directions_, values.begin(), function);
    return values;
  }

  std::vector<Direction> directions_;
};

/// What w should be like: both kinds and all groups of the more abundant flavor. A shared one gives
/// groups of one shape the same streams, which then cannot drive each other.
PerNode wanted_weight(const ReferenceState& reference, const JointQuadrature& sphere) {
  std::array<PerNode, 2> sums;
  sums.fill(PerNode::Zero(sphere.weights.size()));
  for (const GroupMoments& group : reference.groups) {
    for (int flavor = 0; flavor < 2; ++flavor) {
      sums[flavor] +=
          sphere.lobe(group[neutrino], flavor) + sphere.lobe(group[antineutrino], flavor);
    }
  }
  const bool electrons_lead = ((sums[0] - sums[1]) * sphere.weights).sum() >= 0;
  const PerNode& wanted = sums[electrons_lead ? 0 : 1];
  const double largest = wanted.maxCoeff();
  constexpr double least_share = 1e-30;  // keeps the relative error finite behind a beam
  return largest > 0 ? PerNode((wanted / largest).max(least_share)) : sphere.velocity[0];
}

/// The initial state S = 1 is exact if w lies in the span of ψ. So w is the least-squares fit to
/// `wanted` there, in relative error and without the directions that ψ hardly spans. A floor keeps
/// it positive.
PerNode fitted_weight(const JointFunctions& psi, const PerNode& wanted,
                      const JointQuadrature& sphere) {
  constexpr double least_singular_value = 0.02;  // both in shares of the largest
  constexpr double floor = 0.02;
  const Eigen::SelfAdjointEigenSolver<JointMatrix> normal(
      sphere.products(psi, wanted.square().inverse()));
  const JointVector target = psi.transpose() * (sphere.weights / wanted).matrix();
  const double least = std::pow(least_singular_value, 2) * normal.eigenvalues().maxCoeff();
  JointVector coefficients = JointVector::Zero();
  for (int i = 0; i < joint_moment_count; ++i) {
    if (normal.eigenvalues()[i] > least) {
      const JointVector direction = normal.eigenvectors().col(i);
      coefficients += direction.dot(target) / normal.eigenvalues()[i] * direction;
    }
  }
  const PerNode fit = psi * coefficients;
  return fit.maxCoeff() > 0 ? PerNode(fit.max(floor * fit.maxCoeff())) : wanted;
}

/// ∫ factor (1, v)(1, v)ᵀ for each kind, and nothing between the kinds.
JointMatrix of_each_kind(const JointQuadrature& sphere, const PerNode& factor) {
  JointMatrix blocks =
      sphere.products(sphere.times_velocity(sphere.velocity[0], sphere.velocity[0]), factor);
  blocks.topRightCorner<4, 4>().setZero();
  blocks.bottomLeftCorner<4, 4>().setZero();
  return blocks;
}

/// If g and ḡ have one shape, or one of them vanishes, M is singular. Each kind is then allowed a
/// small part of its own, which adds ε h (1, v)(1, v)ᵀ to its block of ψ ψᵀ/w. That keeps the
/// system symmetric hyperbolic. This returns ε h, which is zero unless M is nearly singular.
PerNode own_part(const JointMatrix& shared, const PerNode& h, const JointQuadrature& sphere) {
  constexpr double least_eigenvalue = 1e-8;  // below it, single precision would lose S
  const Eigen::LLT<JointMatrix> unit(of_each_kind(sphere, h));
  const JointMatrix half = unit.matrixL().solve(shared);
  const JointMatrix relative = unit.matrixL().solve(half.transpose());
  const double smallest = Eigen::SelfAdjointEigenSolver<JointMatrix>(relative).eigenvalues()[0];
  return std::max(0.0, least_eigenvalue - smallest) * h;
}

JointGroup joint_group(const GroupMoments& moments, const PerNode& wanted,
                       const JointQuadrature& sphere) {
  std::array<PerNode, kind_count> g;
  for (int kind = 0; kind < kind_count; ++kind) {
    g[kind] = sphere.lobe(moments[kind], 0) - sphere.lobe(moments[kind], 1);
  }
  // The closure does not depend on the size of g, and its squares must not underflow.
  const double size = std::max(g[0].abs().maxCoeff(), g[1].abs().maxCoeff());
  for (PerNode& one : g) {
    one = size > 0 ? PerNode(one / size) : wanted;
  }
  const JointFunctions psi = sphere.times_velocity(g[0], g[1]);
  const PerNode inverse_weight = fitted_weight(psi, wanted, sphere).inverse();
  const PerNode own = own_part(sphere.products(psi, inverse_weight),
                               (g[0].square() + g[1].square()) * inverse_weight, sphere);
  const auto integral = [&](const PerNode& factor) -> JointMatrix {
    return sphere.products(psi, factor * inverse_weight) + of_each_kind(sphere, factor * own);
  };
  const JointMatrix gram = integral(sphere.velocity[0]);
  const Eigen::LLT<JointMatrix> factors(gram);
  JointGroup group{.is_degenerate = own.maxCoeff() > 0};
  for (int j = 0; j < 3; ++j) {
    // Its column for F^k holds the weights of the flux of F^k along j, which is P^jk.
    const JointMatrix flux = factors.solve(integral(sphere.velocity[j + 1]));
    for_each_index({kind_count, 3 - j, joint_moment_count}, [&](const Index3& index) {
      const auto [kind, above_j, i] = index;
      const double weight = flux(i, 4 * kind + 1 + j + above_j);
      group.map.in_double[kind][tensor_index(j, j + above_j)][i] = weight;
      group.map.in_single[kind][tensor_index(j, j + above_j)][i] = static_cast<float>(weight);
    });
  }
  const Eigen::SelfAdjointEigenSolver<JointMatrix> spectrum(gram);
  const JointMatrix smoothing =
      spectrum.operatorSqrt() / std::sqrt(spectrum.eigenvalues().maxCoeff());
  for (int row = 0; row < joint_moment_count; ++row) {
    JointVector::Map(group.smoothing[row].data()) = smoothing.row(row);
  }
  return group;
}

}  // namespace

std::vector<JointGroup> joint_groups(const ReferenceState& reference) {
  const JointQuadrature sphere(reference);
  const PerNode wanted = wanted_weight(reference, sphere);
  std::vector<JointGroup> groups;
  groups.reserve(reference.groups.size());
  for (const GroupMoments& moments : reference.groups) {
    groups.push_back(joint_group(moments, wanted, sphere));
  }
  return groups;
}

}  // namespace moa::moment
