// The multi-angle dispersion relation. The integral across the resonance is done exactly, so there
// are none of the spurious roots that a set of discrete directions has.
#include <Eigen/LU>
#include <algorithm>
#include <numbers>
#include <utility>

#include "contour.hpp"
#include "core/constants.hpp"
#include "ring_moments.hpp"
#include "theory/dispersion_relation.hpp"

namespace moa::theory {
namespace {

/// The Legendre function of the second kind. Its recurrence is accurate only near the cut.
Complex legendre_q(int degree, Complex z) {
  const Complex ratio = (z + 1.0) * std::conj(z - 1.0);
  Complex previous(std::log(std::norm(z + 1.0) / std::norm(z - 1.0)) / 4, std::arg(ratio) / 2);
  Complex current = z * previous - 1.0;
  for (int l = 1; l < degree; ++l) {
    const double share = l / (l + 1.0);
    previous = std::exchange(current, (1 + share) * z * current - share * previous);
  }
  return current;
}

/// One term of the integral: tensor · (weight + correction · Q_n(ω/k′)) / (ω − pole). For a
/// polynomial known at n Gauss nodes u_i, the correction 1/P_n′(u_i) makes the sum exact.
struct Term {
  FourTensor tensor;
  double pole;
  double weight;
  double correction;
};

/// The determinant at one wavevector, as a function of ω.
struct Determinant {
  std::vector<Term> terms;
  double k;
  int rings;
  Symmetry symmetry;

  /// Outside this ellipse about the cut, Q_n < 1e-8 and the plain Gauss sum is as good.
  double near_cut = rings == 0 ? 0 : 2 * k * std::cosh(std::log(1e8) / rings);

  Complex operator()(Complex omega) const {
    const bool near = std::sqrt(std::norm(omega - k)) + std::sqrt(std::norm(omega + k)) < near_cut;
    const Complex q = near ? legendre_q(rings, omega / k) : 0;
    using Components = Eigen::Matrix<double, 10, 1>;
    Components real = Components::Zero();
    Components imaginary = Components::Zero();
    for (const Term& term : terms) {
      const Complex distance = omega - term.pole;
      const Complex factor =
          (term.weight + term.correction * q) * std::conj(distance) * (1 / std::norm(distance));
      real += factor.real() * Components::Map(term.tensor.data());
      imaginary += factor.imag() * Components::Map(term.tensor.data());
    }
    Eigen::Matrix4cd matrix;
    for (int row = 0, i = 0; row < 4; ++row) {
      for (int column = row; column < 4; ++column, ++i) {
        matrix(row, column) = matrix(column, row) = Complex(real[i], imaginary[i]);
      }
      matrix(row, row) += row == 0 ? 1 : -1;
    }
    return symmetry == Symmetry::none ? matrix.determinant()
                                      : matrix(0, 0) * matrix(3, 3) - matrix(0, 3) * matrix(3, 0);
  }
};

class MultiAngle {
 public:
  MultiAngle(const LeptonDistribution& distribution, double strength_per_cm, Symmetry symmetry)
      : g_(distribution.with_narrow_lobes_as_beams()),
        moments_(g_.lobes),
        strength_per_cm_(strength_per_cm),
        symmetry_(symmetry) {
    const auto count = static_cast<int>(moments_.rings().size());
    for (const Direction& ring : moments_.rings()) {
      corrections_.push_back(1 / legendre_table(count, ring.velocity[2])[count][1]);
    }
  }

  Mode operator()(const Vector3& k_per_cm, double above_per_s) const {
    const double unit_per_s = constants::light_speed_cm_per_s * strength_per_cm_;
    if (!(above_per_s < reach * unit_per_s)) {
      return {.k_per_cm = k_per_cm};
    }
    const Determinant determinant = determinant_at(k_per_cm);
    const double bottom = std::max(growth_floor, above_per_s / unit_per_s);
    std::optional<std::vector<Complex>> roots;
    // A root may lie on the window's edge.
    for (const double factor : {1.0, 0.93, 0.71}) {
      if (!roots) {
        roots = roots_in(window_for(determinant, factor * bottom), std::cref(determinant));
      }
    }
    if (!roots || roots->empty()) {
      return {roots ? Outcome::stable : Outcome::failed, k_per_cm};
    }
    const Complex fastest = std::ranges::max(*roots, {}, [](Complex root) { return root.imag(); });
    return {Outcome::unstable, k_per_cm, fastest.imag() * unit_per_s,
            fastest.real() * unit_per_s + constants::light_speed_cm_per_s * g_.total_per_cm()};
  }

 private:
  /// Since 1 − v·v′ ≤ 2, no root is farther than 2∫|G| from the cut.
  static constexpr double reach = 3;

  /// In units of ∫|G|.
  [[nodiscard]] Determinant determinant_at(const Vector3& k_per_cm) const {
    const Vector3 shifted = (1 / strength_per_cm_) * (k_per_cm - g_.flux_per_cm());
    const Frame frame(symmetry_ == Symmetry::none ? shifted : Vector3{0, 0, shifted[2]});
    const std::vector<FourTensor> averages = moments_.about(frame);
    Determinant result{{}, norm(shifted), static_cast<int>(averages.size()), symmetry_};
    for (std::size_t i = 0; i < averages.size(); ++i) {
      const Direction& ring = moments_.rings()[i];
      result.terms.push_back({averages[i], result.k * ring.velocity[2],
                              ring.weight / strength_per_cm_, corrections_[i] / strength_per_cm_});
    }
    for (const Beam& beam : g_.beams) {
      const auto [x, y, z] = frame.components(beam.velocity);
      result.terms.push_back({{1, x, y, z, x * x, x * y, x * z, y * y, y * z, z * z},
                              result.k * z,
                              beam.weight_per_cm / strength_per_cm_,
                              0});
    }
    return result;
  }

  [[nodiscard]] static Window window_for(const Determinant& determinant, double bottom) {
    const double k = determinant.k;
    std::vector<double> marks;
    for (const double beyond : {0.3, 1.0, reach}) {
      marks.insert(marks.end(), {-k - beyond, k + beyond});
    }
    const int pieces = std::max(6, determinant.rings / 3);
    for (int i = 0; i <= pieces; ++i) {
      marks.push_back(k * std::cos(std::numbers::pi * i / pieces));
    }
    for (std::size_t i = determinant.rings; i < determinant.terms.size(); ++i) {
      marks.push_back(determinant.terms[i].pole);
    }
    std::ranges::sort(marks);
    // From a height, nothing narrower than that height can be seen.
    Window window{{marks.front()}, bottom, reach + bottom};
    for (const double mark : marks) {
      if (mark > window.marks.back() + bottom / 2) {
        window.marks.push_back(mark);
      }
    }
    return window;
  }

  LeptonDistribution g_;
  RingMoments moments_;
  std::vector<double> corrections_;
  double strength_per_cm_;
  Symmetry symmetry_;
};

}  // namespace

DispersionRelation multi_angle_relation(const LeptonDistribution& distribution,
                                        double strength_per_cm, Symmetry symmetry) {
  return MultiAngle(distribution, strength_per_cm, symmetry);
}

}  // namespace moa::theory
