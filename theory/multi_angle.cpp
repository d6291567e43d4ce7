// The multi-angle dispersion relation. The integral across the resonance is done exactly, so there
// are none of the spurious roots that a set of discrete directions has.
#include <algorithm>
#include <numbers>
#include <utility>

#include "core/base/unroll.hpp"
#include "core/compute/interruption.hpp"
#include "theory/coupling_matrix.hpp"
#include "theory/ring_moments.hpp"

namespace moa::theory {
namespace {

/// Σ factor · tensor, with complex factors.
struct TensorSum {
  using Components = Eigen::Matrix<double, 10, 1>;
  Components real = Components::Zero();
  Components imaginary = Components::Zero();

  MOA_INLINE void add(Complex factor, const FourTensor& tensor) {
    real += factor.real() * Components::Map(tensor.data());
    imaginary += factor.imag() * Components::Map(tensor.data());
  }

  void scale(Complex factor) {
    const Components before = real;
    real = factor.real() * before - factor.imag() * imaginary;
    imaginary = factor.imag() * before + factor.real() * imaginary;
  }

  Complex operator[](int i) const { return {real[i], imaginary[i]}; }
};

/// The integral of Σ series[l] P_l(u) / (z − k u) over the directions, where u is the cosine to k′.
/// Each term gives a Legendre function of the second kind,
///
///   q_l = ∫ P_l(u) / (z − k u) du/2 = Q_l(x)/k,      x = z/k
///
/// and these follow from the recurrence (l + 1) q_(l+1) = (2l + 1) x q_l − l q_(l−1).
struct Resolvent {
  TensorSum sum;
  Complex q0;
  Complex q1;

  Resolvent(const std::vector<FourTensor>& series, Complex z, double k) {
    constexpr double negligible_k_squared = 1e-32;  // as a share of |z|²
    constexpr double most_e_folds_upwards = 12;
    constexpr double e_folds_to_forget_guess = 16;
    const auto count = static_cast<int>(series.size());
    if (k * k < negligible_k_squared * std::norm(z)) {
      q0 = reciprocal(z);
      sum.add(q0, series[0]);
      return;
    }
    const Complex x = z / k;
    const double to_minus_one = std::sqrt(std::norm(x + 1.0));
    const double to_plus_one = std::sqrt(std::norm(x - 1.0));
    // Q_l falls like exp(−decay · l), where cosh(decay) is the semiaxis of the ellipse through x
    // with the foci ±1. Round-off in the upward recurrence grows as fast, so it serves only near
    // the cut from −1 to 1.
    const double semiaxis = std::max(1.0, (to_minus_one + to_plus_one) / 2);
    const double decay = std::log(semiaxis + std::sqrt(semiaxis * semiaxis - 1));
    if (!(count * decay > most_e_folds_upwards)) {
      // Q_0 = ½ ln((x + 1)/(x − 1))
      q0 = Complex(std::log(to_minus_one / to_plus_one), std::arg((x + 1.0) * std::conj(x - 1.0))) /
           (2 * k);
      q1 = x * q0 - 1 / k;
      sum_upwards(series, x);
      return;
    }
    const double margin = e_folds_to_forget_guess / decay;
    sum_downwards(series, x, 1 + static_cast<int>(margin + std::min(count / 2.0, margin)));
    // The identity z q_0 − k q_1 = 1 fixes the factor.
    const Complex factor = reciprocal(z * q0 - k * q1);
    sum.scale(factor);
    q0 *= factor;
    q1 *= factor;
  }

 private:
  // These two loops take most of linear theory's time. They work on local copies, which stay in
  // registers.

  void sum_upwards(const std::vector<FourTensor>& series, Complex x) {
    TensorSum total;
    total.add(q0, series[0]);
    Complex previous = q0;
    Complex current = q1;
    for (int l = 1; l < std::ssize(series); ++l) {
      total.add(current, series[l]);
      const double share = l / (l + 1.0);
      previous = std::exchange(current, product((1 + share) * x, current) - share * previous);
    }
    sum = total;
  }

  /// Miller's method: run downwards, the recurrence turns any guess at a high degree into a
  /// multiple of q_l.
  void sum_downwards(const std::vector<FourTensor>& series, Complex x, int first_degree) {
    TensorSum total;
    Complex above = 0;
    Complex current = 1;
    for (int l = first_degree; l > 0; --l) {
      if (l < std::ssize(series)) {
        total.add(current, series[l]);
      }
      const double share = 1 + 1.0 / l;
      above = std::exchange(current, product((1 + share) * x, current) - share * above);
    }
    total.add(current, series[0]);
    sum = total;
    q0 = current;
    q1 = above;
  }
};

/// One population at one wavevector, in the frame of k′.
struct Response {
  struct Pole {
    FourTensor tensor;
    double place;
  };

  SlowTerms terms;
  std::vector<FourTensor> series;
  std::vector<Pole> beams;

  void add_to(Eigen::Matrix4cd& matrix, Complex omega, double k) const {
    const Complex unscattered = omega + Complex(-terms.shift_per_cm, terms.absorption_per_cm);
    const Complex scattering(0, terms.scattering_per_cm);
    const Complex z = unscattered + scattering;
    auto [sum, q0, q1] = Resolvent(series, z, k);
    for (const auto& [tensor, place] : beams) {
      sum.add(reciprocal(z - place), tensor);
    }
    int next = 0;  // a FourTensor holds the upper triangle, row by row
    for (int row = 0; row < 4; ++row) {
      matrix(row, row) += sum[next++];
      for (int column = row + 1; column < 4; ++column) {
        const Complex element = sum[next++];
        matrix(row, column) += element;
        matrix(column, row) += element;
      }
    }
    if (terms.scattering_per_cm > 0) {
      // What is scattered comes back isotropically: the term iσ U^μ T^0ν / (1 − iσ U^0), with
      // U = (q_0, 0, 0, q_1). The denominator is rewritten with z q_0 − k q_1 = 1, so that it keeps
      // its digits where scattering dominates.
      const Complex gain = scattering * reciprocal(unscattered * q0 - k * q1);
      for (int column = 0; column < 4; ++column) {
        matrix(0, column) += gain * q0 * sum[column];
        matrix(3, column) += gain * q1 * sum[column];
      }
    }
  }
};

class MultiAngle {
 public:
  MultiAngle(const std::vector<Population>& populations, const Scales& scales, Symmetry symmetry)
      : scales_(scales), symmetry_(symmetry) {
    for (const auto& [terms, given] : populations) {
      const LeptonDistribution g = given.with_narrow_lobes_as_beams();
      total_per_cm_ += g.total_per_cm();
      flux_per_cm_ = flux_per_cm_ + g.flux_per_cm();
      beam_count_ += g.beams.size();
      if (g.bound_per_cm() != 0) {
        parts_.push_back({terms, RingMoments(g), g.beams});
      }
    }
  }

  Mode operator()(const Vector3& k_per_cm, double above_per_s) const {
    check_interruption();
    constexpr std::size_t few_beams = 8;  // each beam brings a root
    const Vector3 shifted = k_per_cm - flux_per_cm_;
    const double k = norm(shifted);
    const std::vector<Response> responses = responses_at(shifted);
    const auto determinant = [&](Complex omega) {
      Eigen::Matrix4cd matrix = Eigen::Vector4cd(1, -1, -1, -1).asDiagonal();
      for (const Response& response : responses) {
        response.add_to(matrix, omega, k);
      }
      return determinant_of(matrix, symmetry_);
    };
    return fastest_root(determinant, {.k_per_cm = k_per_cm,
                                      .total_per_cm = total_per_cm_,
                                      .scales = scales_,
                                      .above_per_s = above_per_s,
                                      .marks = marks_of(responses, k),
                                      .many_roots = scales_.slow || beam_count_ > few_beams});
  }

 private:
  struct Part {
    SlowTerms terms;
    RingMoments lobes;
    std::vector<Beam> beams;
  };

  [[nodiscard]] std::vector<Response> responses_at(const Vector3& shifted) const {
    const Axes frame(symmetry_ == Symmetry::none ? shifted : Vector3{0, 0, shifted[2]});
    std::vector<Response> responses;
    responses.reserve(parts_.size());
    for (const Part& part : parts_) {
      Response& response =
          responses.emplace_back(Response{part.terms, part.lobes.series_about(frame)});
      response.series.resize(std::max<std::size_t>(response.series.size(), 2));
      for (const auto& [w, velocity] : part.beams) {
        const auto [x, y, z] = frame.components(velocity);
        response.beams.push_back({{w, w * x, w * y, w * z, w * x * x, w * x * y, w * x * z,
                                   w * y * y, w * y * z, w * z * z},
                                  norm(shifted) * z});
      }
    }
    return responses;
  }

  /// Where on the real axis the determinant changes quickly: at the ends shift ± k of each
  /// population's cut, at the pole of each beam, and at the shift itself if there is diffusion.
  /// More marks lie along the cut, where a longer series has more wiggles.
  [[nodiscard]] static std::vector<double> marks_of(const std::vector<Response>& responses,
                                                    double k) {
    std::vector<double> marks;
    int pieces = 6;
    for (const Response& response : responses) {
      pieces = std::max(pieces, static_cast<int>(response.series.size()) / 3);
      const double shift = response.terms.shift_per_cm;
      marks.insert(marks.end(), {shift - k, shift + k});
      if (response.terms.scattering_per_cm > 0) {
        marks.push_back(shift);
      }
      for (const Response::Pole& beam : response.beams) {
        marks.push_back(shift + beam.place);
      }
    }
    for (int i = 0; i <= pieces; ++i) {
      marks.push_back(k * std::cos(std::numbers::pi * i / pieces));
    }
    return marks;
  }

  std::vector<Part> parts_;
  double total_per_cm_ = 0;
  Vector3 flux_per_cm_{};
  std::size_t beam_count_ = 0;
  Scales scales_;
  Symmetry symmetry_;
};

}  // namespace

DispersionRelation multi_angle_relation(const std::vector<Population>& populations,
                                        const Scales& scales, Symmetry symmetry) {
  return MultiAngle(populations, scales, symmetry);
}

}  // namespace moa::theory
