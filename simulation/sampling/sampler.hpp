#pragma once

#include "core/base/errors.hpp"
#include "core/solver.hpp"
#include "simulation/sampling/fourier_transform.hpp"
#include "simulation/sampling/history.hpp"

namespace moa {

/// A NaN or an infinity in a sample. All ranks of the run throw it together.
class NonFiniteError : public RunError {
 public:
  using RunError::RunError;
};

/// The first sample time after `time_s`: the next multiple of the sampling interval, or the end.
double next_sample_time_s(const Case& setup, double time_s);

/// Whether `time_s` is the end of the run, to round-off.
bool is_end_time(const Case& setup, double time_s);

/// The column of the samples whose rise and peak describe the instability.
std::string watched_coherence(const Case& setup);

/// Takes domain means and spectra from a solver. Every rank gets the same numbers.
class Sampler {
 public:
  /// The case must outlive it. Its end may move between two samples.
  Sampler(const Case& setup, Solver& solver);

  /// Appends a sample. Throws RunError, with the time and the cell, if a density is not finite.
  void sample(History& history);

  /// Sets the profiles of a run that has ended, if its problem is not homogeneous. Collective.
  void take_profiles(History& history) const;

 private:
  void sample_means_and_spectrum(History& history);
  void sample_late(LateSamples& late);

  const Case& setup_;
  Solver& solver_;
  FourierTransform transform_;
  std::optional<DirectionSurvival> survival_;
};

}  // namespace moa
