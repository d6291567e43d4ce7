// The modes of the linearised two-moment equations.
#include <algorithm>

#include "core/base/constants.hpp"
#include "core/compute/interruption.hpp"
#include "moment_solver/closures/closure_registry.hpp"
#include "theory/coupling_matrix.hpp"
#include "theory/eigenvalues.hpp"
#include "theory/moment_fluids.hpp"

namespace moa::theory {
namespace {

/// An eigenvalue problem costs the cube of this number, and the determinant its first power.
constexpr std::size_t most_fluids_of_a_matrix = 8;

/// Round-off splits a repeated real eigenvalue into a complex pair. The imaginary parts reach this
/// share of the matrix's largest entry, which for short waves is |k′|.
constexpr double spurious_growth_per_k = 1e-6;

/// The matrix of ω without the self-interaction, with four rows and columns for each fluid.
SmallMatrix uncoupled_matrix(std::span<const Fluid> fluids, const Vector3& shifted_k) {
  const auto count = static_cast<int>(fluids.size());
  SmallMatrix matrix(4 * count, 4 * count);
  for (int a = 0; a < count; ++a) {
    for (int b = 0; b < count; ++b) {
      const FourMatrix block = streaming(fluids, shifted_k, a, b);
      for (int m = 0; m < 4; ++m) {
        for (int n = 0; n < 4; ++n) {
          matrix(4 * a + m, 4 * b + n) = block[m][n];
        }
      }
    }
    // Scattering damps the flux, but keeps the density.
    const auto& [shift, absorption, scattering] = fluids[a].terms;
    for (int m = 0; m < 4; ++m) {
      matrix(4 * a + m, 4 * a + m) += Complex(shift, -absorption - (m == 0 ? 0 : scattering));
    }
  }
  return matrix;
}

/// How the coherences of one fluid, or of two that see each other, answer a coherence in H.
///
/// Their moments x obey (ω − M) x = C s, where M holds streaming and the slow terms, C is the
/// coupling, and s is the sum of x over all fluids. So s = Σ (ω − M)⁻¹ C s, and the modes are the
/// roots of the 4×4 determinant of 1 − Σ (ω − M)⁻¹ C. In the Schur form M = Q T Q†, with Q unitary
/// and T triangular, each further ω costs only a back-substitution.
class FluidResponse {
 public:
  FluidResponse(std::span<const Fluid> fluids, const Vector3& shifted_k)
      : size_(4 * static_cast<int>(fluids.size())) {
    const auto [unitary, triangle] = schur_form(uncoupled_matrix(fluids, shifted_k));
    triangle_ = triangle;
    for (int i = 0; i < size_; ++i) {
      sums_[i].setZero();
      sources_[i].setZero();
      for (int a = 0; a < std::ssize(fluids); ++a) {
        for (int m = 0; m < 4; ++m) {
          const Complex q = unitary(4 * a + m, i);
          sums_[i][m] += q;
          for (int n = 0; n < 4; ++n) {
            sources_[i][n] += std::conj(q) * fluids[a].coupling(m, n);
          }
        }
      }
    }
  }

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] Complex pole(int i) const { return triangle_(i, i); }

  void subtract_from(Eigen::Matrix4cd& matrix, Complex omega) const {
    std::array<Eigen::Vector4cd, 8> solved;
    for (int i = size_ - 1; i >= 0; --i) {
      Eigen::Vector4cd source = sources_[i];
      for (int j = i + 1; j < size_; ++j) {
        source += triangle_(i, j) * solved[j];
      }
      solved[i] = reciprocal(omega - pole(i)) * source;
      for (int n = 0; n < 4; ++n) {
        matrix.col(n) -= solved[i][n] * sums_[i];
      }
    }
  }

 private:
  int size_;
  SmallMatrix triangle_;
  std::array<Eigen::Vector4cd, 8> sums_;     // the columns of Q, summed over the fluids
  std::array<Eigen::Vector4cd, 8> sources_;  // the rows of Q† C
};

struct MomentModes {
  std::vector<Fluid> fluids;
  double unit_per_cm;
  double total_per_cm;
  Vector3 flux_per_cm;
  Scales scales;
  Symmetry symmetry;

  Mode operator()(const Vector3& k_per_cm, double above_per_s) const {
    check_interruption();
    if (unit_per_cm == 0) {
      return {.k_per_cm = k_per_cm};
    }
    if (!scales.slow && fluids.size() <= most_fluids_of_a_matrix) {
      return from_eigenvalues(k_per_cm);
    }
    const Mode mode = from_determinant(k_per_cm, above_per_s);
    // The contour cannot separate roots that crowd at poles on its edge, as they do for short waves
    // in a beamed gas. Without slow terms the matrix still can.
    return mode.known() || scales.slow ? mode : from_eigenvalues(k_per_cm);
  }

  [[nodiscard]] Mode from_eigenvalues(const Vector3& k_per_cm) const {
    const Vector3 shifted = k_per_cm - flux_per_cm;
    const auto count = static_cast<int>(fluids.size());
    const int size = 4 * count;
    std::vector<double> matrix(static_cast<std::size_t>(size) * size);
    for (int a = 0; a < count; ++a) {
      for (int b = 0; b < count; ++b) {
        const FourMatrix block = streaming(fluids, shifted, a, b);
        for (int m = 0; m < 4; ++m) {
          for (int n = 0; n < 4; ++n) {
            matrix[(4 * a + m) * size + 4 * b + n] =
                (fluids[a].coupling(m, n) + block[m][n]) / unit_per_cm;
          }
        }
      }
    }
    const auto omega = highest_eigenvalue(matrix, size);
    if (!omega ||
        omega->imag() < growth_floor + spurious_growth_per_k * norm(shifted) / unit_per_cm) {
      return {omega ? Outcome::stable : Outcome::failed, k_per_cm};
    }
    constexpr double c = constants::light_speed_cm_per_s;
    return {Outcome::unstable, k_per_cm, c * unit_per_cm * omega->imag(),
            c * (unit_per_cm * omega->real() + total_per_cm)};
  }

  [[nodiscard]] Mode from_determinant(const Vector3& k_per_cm, double above_per_s) const {
    const Vector3 shifted = k_per_cm - flux_per_cm;
    const double k = norm(shifted);
    RootSearch search{k_per_cm, total_per_cm, scales, above_per_s, {}, true};
    // A closure's matrix is not symmetric, so its roots can lie farther out.
    search.scales.bound_per_cm = std::max(scales.bound_per_cm, unit_per_cm) + k / 2;
    search.scales.typical_per_cm = std::max(scales.typical_per_cm, 1e-3 * unit_per_cm);
    double& floor = search.scales.floor_per_cm;
    floor = scales.slow ? floor + 1e-9 * k : growth_floor * unit_per_cm + spurious_growth_per_k * k;
    std::vector<FluidResponse> responses;
    responses.reserve(fluids.size());
    std::vector<Complex> growing_poles;  // of a closure that is not hyperbolic
    const std::size_t together = fluids.front().cross_jacobian ? 2 : 1;
    for (std::size_t first = 0; first < fluids.size(); first += together) {
      const FluidResponse& response =
          responses.emplace_back(std::span(fluids).subspan(first, together), shifted);
      for (int i = 0; i < response.size(); ++i) {
        const Complex place = response.pole(i);
        search.marks.push_back(place.real());
        // The window must hold no pole. One well above the real axis is cancelled in the
        // determinant. For one that is barely above it, the window's bottom is raised.
        if (place.imag() > std::max(1e-4 * k, floor)) {
          growing_poles.push_back(place);
        } else {
          floor = std::max(floor, 4 * place.imag());
        }
      }
    }
    const auto determinant = [&](Complex omega) {
      Eigen::Matrix4cd matrix = Eigen::Matrix4cd::Identity();
      for (const FluidResponse& response : responses) {
        response.subtract_from(matrix, omega);
      }
      Complex value =
          determinant_of(matrix, symmetry == Symmetry::isotropic ? symmetry : Symmetry::none);
      for (const Complex pole : growing_poles) {
        value *= (omega - pole) * reciprocal(omega - std::conj(pole));
      }
      return value;
    };
    return fastest_root(determinant, search);
  }
};

}  // namespace

MomentRelation moment_relation(const Case& setup, int pair, const Scales& scales,
                               Symmetry symmetry) {
  Case smooth = setup;
  if (moment::closure_of(setup).name == "per_component") {
    smooth.moment.closure = "flavor_traced";
  }
  MomentModes modes{moment_fluids(smooth, pair), 0, 0, {}, scales, symmetry};
  for (const Fluid& fluid : modes.fluids) {
    const auto& [n, x, y, z] = fluid.excess[0];
    modes.unit_per_cm += std::max(std::abs(n), norm({x, y, z}));
    modes.total_per_cm += n;
    modes.flux_per_cm = modes.flux_per_cm + Vector3{x, y, z};
  }
  return {modes, smooth.moment.closure, modes.unit_per_cm,
          modes.fluids.size() > most_fluids_of_a_matrix};
}

}  // namespace moa::theory
