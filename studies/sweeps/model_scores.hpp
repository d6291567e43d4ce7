// How far the final states of a sweep's methods are from those of its reference.
#pragma once

#include "studies/sweeps/sweep_columns.hpp"

namespace moa {

/// Over the points of one number of flavors where the reference is unstable, and where both have a
/// final state. An error is none if no point has that value.
struct ModelScore {
  std::string method;
  int flavors = 2;
  int points = 0;

  /// Of the asymptotic survival, as the method's minus the reference's.
  std::optional<double> survival_rms{};
  std::optional<double> survival_mean{};
  std::optional<double> survival_largest{};

  /// The root mean square over points and species of ΔN and |ΔF|, each divided by the mean density
  /// of the point's species.
  std::optional<double> density_rms{};
  std::optional<double> flux_rms{};

  /// Without the points on which either method has a flag.
  int unflagged_points = 0;
  std::optional<double> unflagged_survival_rms{};
};

void fields(JsonFields& f, ModelScore& score);

/// Empty if the sweep has no reference. A method without such a point is left out.
std::vector<ModelScore> score_models(const SweepColumns& sweep);

}  // namespace moa
