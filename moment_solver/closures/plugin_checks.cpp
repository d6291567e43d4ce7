#include "moment_solver/closures/plugin_checks.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/base/packing.hpp"
#include "moment_solver/closures/plugin_interfaces.hpp"

namespace moa::moment {
namespace {

using closure::Matrix;
using Kinds = std::array<PlainMoments, kind_count>;

/// P of the first of `state`, which is of the given kind. Both started with the diagonal of
/// `reference`.
using TrialFunction =
    std::function<PlainPressure(int kind, const Kinds& state, const Kinds& reference)>;

/// Random pieces of states. The standard fixes the engine's output, but not its distributions'.
class TrialDraws {
 public:
  explicit TrialDraws(int flavors) : flavors_(flavors) {}

  double number() { return std::ldexp(static_cast<double>(engine_()), -31) - 1; }

  Vector3 direction() {
    const Vector3 v{number(), number(), number()};
    return (1 / norm(v)) * v;
  }

  /// Positive, with a trace of one.
  Matrix density_matrix() {
    Matrix root;
    for (int a = 0; a < flavors_; ++a) {
      for (int b = 0; b < flavors_; ++b) {
        root(a, b) = {number(), number()};
      }
    }
    const Matrix square = root * adjoint(root);
    return square / trace(square);
  }

  /// A product of complex rotations in the planes of all flavor pairs.
  Matrix unitary() {
    Matrix product = Matrix::identity(flavors_);
    for (int pair = 0; pair < pair_count(flavors_); ++pair) {
      const int a = pair_row(pair);
      const int b = pair_column(pair);
      const double angle = 3 * number();
      Matrix turn = Matrix::identity(flavors_);
      turn(a, a) = turn(b, b) = std::cos(angle);
      turn(a, b) = std::sin(angle) * std::polar(1.0, 3 * number());
      turn(b, a) = -std::conj(turn(a, b));
      product = product * turn;
    }
    return product;
  }

 private:
  int flavors_;
  std::mt19937 engine_{1};
};

/// The moments of a matrix that every direction shares.
PlainMoments with_flux_factor(const Matrix& density, const Vector3& f) {
  return {density, f[0] * density, f[1] * density, f[2] * density};
}

/// Any number that is not finite gives infinity.
double largest_element(const Matrix& m) {
  double largest = 0;
  for (const closure::Complex& element : m.elements) {
    largest = std::max(largest, std::isfinite(std::abs(element)) ? std::abs(element) : INFINITY);
  }
  return largest;
}

template <class Matrices, class Change>
Matrices each_changed(Matrices matrices, const Change& change) {
  std::ranges::transform(matrices, matrices.begin(), change);
  return matrices;
}

/// The diagonal, with μ and τ made alike as in most cases.
ReferenceState trial_reference(int flavors, int kind, const Kinds& own_and_other) {
  GroupMoments group{};
  for (int which = 0; which < kind_count; ++which) {
    for (int m = 0; m < 4; ++m) {
      const Matrix& given = own_and_other[which][m];
      PackedMatrix& diagonal = group[which == 0 ? kind : 1 - kind][m];
      diagonal[0] = given(0, 0).real();
      std::fill_n(&diagonal[1], flavors - 1, (trace(given) - diagonal[0]) / (flavors - 1));
    }
  }
  return {flavors, {group}};
}

CellPressure trial_pressure(const Closure& closure, int flavors, int kind, const Kinds& state,
                            const Kinds& reference) {
  return closure.prepare(trial_reference(flavors, kind, reference))
      ->pressure(kind, packed_moments(flavors, state[0]), packed_moments(flavors, state[1]));
}

/// Each function is the error of one property on one state.
class PluginTrial {
 public:
  PluginTrial(TrialFunction function, int flavors)
      : function_(std::move(function)), draws_(flavors) {}

  /// The states that follow are those of the other kind.
  void swap_kinds() { kind_ = 1 - kind_; }

  /// Also on what runs hold: a pure flavor, an empty other kind, and a flux longer than N.
  double finite(const Kinds& state) {
    Matrix pure;
    pure(0, 0) = 1;
    for (const PlainMoments& own :
         {state[0], with_flux_factor(pure, {}), with_flux_factor(pure, {0, 0, 0.3}),
          with_flux_factor(pure, {0, 0, 1}), with_flux_factor(state[0][0], {0.6, 0, 0.81})}) {
      for (const PlainMoments& other : {state[1], own, PlainMoments()}) {
        const PlainPressure p = function_(kind_, {own, other}, state);
        if (std::isinf(distance(p, [](int, int) { return Matrix(); }))) {
          return INFINITY;
        }
      }
    }
    return 0;
  }

  double hermitian(const Kinds& state) {
    const PlainPressure p = pressure(state);
    return distance(p, [&](int j, int k) { return adjoint(p[3 * j + k]); });
  }

  double symmetric(const Kinds& state) {
    const PlainPressure p = pressure(state);
    return distance(p, [&](int j, int k) { return p[3 * k + j]; });
  }

  double spatial_trace(const Kinds& state) {
    const PlainPressure p = pressure(state);
    return largest_element(p[0] + p[4] + p[8] - state[0][0]);
  }

  double rotation(const Kinds& state) {
    // Minus a reflection is a half turn about its normal.
    const Vector3 axis = draws_.direction();
    const auto turn = [&](int j, int k) { return 2 * axis[j] * axis[k] - (j == k ? 1 : 0); };
    Kinds turned = state;
    for (int kind = 0; kind < kind_count; ++kind) {
      const PlainMoments& m = state[kind];
      for (int j = 0; j < 3; ++j) {
        turned[kind][1 + j] = turn(j, 0) * m[1] + turn(j, 1) * m[2] + turn(j, 2) * m[3];
      }
    }
    const PlainPressure p = pressure(state);
    return distance(pressure(turned), [&](int j, int k) {
      Matrix sum;
      for (int l = 0; l < 3; ++l) {
        for (int n = 0; n < 3; ++n) {
          sum += turn(j, l) * turn(k, n) * p[3 * l + n];
        }
      }
      return sum;
    });
  }

  double flavor_basis(const Kinds& state) {
    const Matrix u = draws_.unitary();
    return covariance(state, state, [&](const Matrix& m) { return u * m * adjoint(u); });
  }

  double conjugation(const Kinds& state) {
    return covariance(state, state, [](const Matrix& m) {
      return Matrix{each_changed(m.elements, [](closure::Complex z) { return std::conj(z); })};
    });
  }

  double scaling(const Kinds& state) {
    const auto scaled = [](const Matrix& m) { return 0.37 * m; };
    return covariance(state, {each_changed(state[0], scaled), each_changed(state[1], scaled)},
                      scaled);
  }

  double isotropic_limit(const Kinds& state) {
    return distance(
        pressure({with_flux_factor(state[0][0], {}), with_flux_factor(state[1][0], {})}),
        [&](int j, int k) { return (j == k ? 1.0 / 3 : 0) * state[0][0]; });
  }

  double beam_limit(const Kinds& state) {
    const Vector3 v = draws_.direction();
    return distance(pressure({with_flux_factor(state[0][0], v),
                              with_flux_factor(state[1][0], draws_.direction())}),
                    [&](int j, int k) { return v[j] * v[k] * state[0][0]; });
  }

 private:
  [[nodiscard]] PlainPressure pressure(const Kinds& state) const {
    return function_(kind_, state, state);
  }

  static double distance(const PlainPressure& p, const std::function<Matrix(int, int)>& expected) {
    double largest = 0;
    for (int j = 0; j < 3; ++j) {
      for (int k = 0; k < 3; ++k) {
        largest = std::max(largest, largest_element(p[3 * j + k] - expected(j, k)));
      }
    }
    return largest;
  }

  /// Whether changing every moment changes every component of P alike.
  double covariance(const Kinds& state, const Kinds& changed_reference,
                    const std::function<Matrix(const Matrix&)>& change) const {
    const PlainPressure p = pressure(state);
    return distance(
        function_(kind_, {each_changed(state[0], change), each_changed(state[1], change)},
                  changed_reference),
        [&](int j, int k) { return change(p[3 * j + k]); });
  }

  TrialFunction function_;
  TrialDraws draws_;
  int kind_ = neutrino;
};

/// Realizable moments of both kinds.
std::vector<Kinds> trial_states(int flavors) {
  TrialDraws draws(flavors);
  std::vector<Kinds> states(16);
  for (Kinds& state : states) {
    for (PlainMoments& moments : state) {
      constexpr int lobes = 3;
      for (int lobe = 0; lobe < lobes; ++lobe) {
        const Matrix density = draws.density_matrix() / lobes;
        const PlainMoments part = with_flux_factor(density, 0.8 * draws.direction());
        std::ranges::transform(moments, part, moments.begin(), std::plus<>());
      }
    }
  }
  return states;
}

std::vector<ClosureCheck> check_function(const TrialFunction& function, int flavors) {
  struct Property {
    const char* name;
    double (PluginTrial::*error)(const Kinds&);
    bool required;
  };
  // The solver keeps one triangle of flavor and of space, so it cannot run the first three's
  // faults.
  constexpr std::array<Property, 10> properties{
      {{"finite", &PluginTrial::finite, true},
       {"hermitian", &PluginTrial::hermitian, true},
       {"symmetric", &PluginTrial::symmetric, true},
       {"trace", &PluginTrial::spatial_trace, false},
       {"rotation", &PluginTrial::rotation, false},
       {"flavor_basis", &PluginTrial::flavor_basis, false},
       {"conjugation", &PluginTrial::conjugation, false},
       {"scaling", &PluginTrial::scaling, false},
       {"isotropic_limit", &PluginTrial::isotropic_limit, false},
       {"beam_limit", &PluginTrial::beam_limit, false}}};
  constexpr double tolerance = 1e-5;  // leaves room for single precision, or a quadrature
  PluginTrial trial(function, flavors);
  const std::vector<Kinds> states = trial_states(flavors);
  std::vector<ClosureCheck> checks;
  checks.reserve(properties.size());
  for (const Property& property : properties) {
    ClosureCheck check{.name = property.name, .flavors = flavors, .required = property.required};
    try {
      for (const Kinds& state : states) {
        check.error = std::max(check.error, (trial.*property.error)(state));
        trial.swap_kinds();
      }
    } catch (const ClosureFailure& failure) {
      check.error = INFINITY;
      check.failure = failure.what();
    }
    check.passed = check.error < tolerance;
    checks.push_back(check);
  }
  return checks;
}

}  // namespace

std::vector<ClosureCheck> check_plugin(const Closure& closure, int flavors) {
  const auto unpacked = [&](int kind, const Kinds& state, const Kinds& reference) {
    const CellPressure packed = trial_pressure(closure, flavors, kind, state, reference);
    PlainPressure p;
    for (int j = 0; j < 3; ++j) {
      for (int k = 0; k < 3; ++k) {
        unpack_into(p[3 * j + k], flavors, packed[tensor_index(j, k)]);
      }
    }
    return p;
  };
  return check_function(unpacked, flavors);
}

std::vector<ClosureCheck> check_plugin(const MoaClosure& plugin, int flavors) {
  const auto called = [&](int /*kind*/, const Kinds& state, const Kinds& /*reference*/) {
    return call_plugin(plugin, flavors, state[0], state[1]);
  };
  return check_function(called, flavors);
}

double fingerprint(const Closure& closure, int flavors) {
  double sum = 0;
  double angle = 0;
  int kind = neutrino;
  for (const Kinds& state : trial_states(flavors)) {
    for (const PackedMatrix& matrix : trial_pressure(closure, flavors, kind, state, state)) {
      for (const double value : matrix) {
        sum += std::sin(++angle) * value;
      }
    }
    kind = 1 - kind;
  }
  return sum;
}

}  // namespace moa::moment
