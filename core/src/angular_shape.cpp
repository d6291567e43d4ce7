#include "core/angular_shape.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <limits>

namespace moa {
namespace {

/// The prior tilted by exp(λ·(v − f)). The λ that gives the flux f minimises `log_sum`, which is
/// convex, with `excess` as its gradient and `covariance` as its Hessian.
struct Tilt {
  std::vector<double> shares;
  double log_sum = 0;
  Eigen::Vector3d excess = Eigen::Vector3d::Zero();
  Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();

  Tilt(const std::vector<Eigen::Vector3d>& offsets, const std::vector<double>& prior,
       const Eigen::Vector3d& lambda)
      : shares(prior.size()) {
    for (std::size_t i = 0; i < shares.size(); ++i) {
      shares[i] = std::log(prior[i]) + lambda.dot(offsets[i]);
    }
    const double largest = std::ranges::max(shares);
    long double sum = 0;
    for (double& share : shares) {
      share = std::exp(share - largest);
      sum += share;
    }
    log_sum = largest + std::log(static_cast<double>(sum));
    for (std::size_t i = 0; i < shares.size(); ++i) {
      shares[i] /= static_cast<double>(sum);
      excess += shares[i] * offsets[i];
      covariance += shares[i] * offsets[i] * offsets[i].transpose();
    }
    covariance -= excess * excess.transpose();
  }
};

}  // namespace

double langevin(double z) {
  if (std::abs(z) > 1) {
    return 1 / std::tanh(z) - 1 / z;
  }
  // Lambert's continued fraction has none of the cancellation of the difference.
  double tail = 21;
  for (int odd = 19; odd >= 3; odd -= 2) {
    tail = odd + z * z / tail;
  }
  return z / tail;
}

double inverse_langevin(double flux_factor) {
  const double f = flux_factor;
  if (f < 1e-8) {
    return 3 * f;
  }
  if (f > 0.96) {
    return 1 / (1 - f);
  }  // coth Z is 1 to round-off
  std::uintmax_t iterations = 100;
  const auto [low, high] =
      boost::math::tools::toms748_solve([&](double z) { return langevin(z) - f; }, f, 2 / (1 - f),
                                        boost::math::tools::eps_tolerance<double>(), iterations);
  return (low + high) / 2;
}

bool is_beam(const Vector3& flux_factor) { return std::abs(norm(flux_factor) - 1) < 1e-12; }

AngularDistribution::AngularDistribution(AngularShape shape, const Vector3& flux_factor)
    : shape_(shape),
      flux_factor_(flux_factor),
      z_(shape == AngularShape::maximum_entropy ? inverse_langevin(norm(flux_factor)) : 0) {}

double AngularDistribution::operator()(const Vector3& velocity) const {
  if (shape_ == AngularShape::linear) {
    return std::max(0.0, 1 + 3 * dot(flux_factor_, velocity));
  }
  if (z_ == 0) {
    return 1;
  }
  const double cosine = dot(flux_factor_, velocity) / norm(flux_factor_);
  return 2 * z_ / -std::expm1(-2 * z_) * std::exp(z_ * (cosine - 1));
}

std::optional<std::vector<double>> match_flux(const std::vector<Direction>& directions,
                                              const std::vector<double>& prior,
                                              const Vector3& flux_factor) {
  std::vector<Eigen::Vector3d> offsets;
  offsets.reserve(directions.size());
  for (const Direction& direction : directions) {
    offsets.emplace_back((direction.velocity - flux_factor).data());
  }
  Eigen::Vector3d lambda = Eigen::Vector3d::Zero();
  Tilt tilt(offsets, prior, lambda);
  for (int iteration = 0; iteration < 100 && tilt.excess.norm() > 1e-16; ++iteration) {
    // The shift keeps the step finite when the directions do not span space.
    const Eigen::Matrix3d hessian =
        tilt.covariance + 1e-14 * tilt.covariance.trace() * Eigen::Matrix3d::Identity();
    Eigen::Vector3d step = -hessian.ldlt().solve(tilt.excess);
    // Near the root the objective is flat to round-off, and the gradient shows the progress.
    const auto improves = [&](const Tilt& next) {
      return next.log_sum < tilt.log_sum - 1e-13 ||
             (next.log_sum < tilt.log_sum + 1e-10 && next.excess.norm() < 0.9 * tilt.excess.norm());
    };
    Tilt next(offsets, prior, lambda + step);
    for (int halving = 0; halving < 40 && !improves(next) && tilt.excess.norm() > 1e-14;
         ++halving) {
      step /= 2;
      next = Tilt(offsets, prior, lambda + step);
    }
    if (!improves(next)) {
      break;
    }
    lambda += step;
    tilt = std::move(next);
  }
  return tilt.excess.norm() < 1e-13 ? std::optional(tilt.shares) : std::nullopt;
}

}  // namespace moa
