#pragma once

#include <vector>

#include "core/base/vector3.hpp"
#include "io/files/hdf5.hpp"
#include "simulation/sampling/late_samples.hpp"

namespace moa {

/// The Fourier transform of the complex N_ex at every sample, normalised so that a plane wave's
/// amplitude is its own.
struct Spectra {
  double shell_width_per_cm = 0;  // 2π/L. Shell s holds |k| within half a width of s widths
  std::size_t shells = 0;
  std::vector<double> shell_power;  // [sample][shell], in cm⁻⁶

  std::vector<Vector3> mode_k_per_cm;
  std::vector<float> mode_log_amplitude;  // [sample][mode], the logarithm of cm⁻³

  [[nodiscard]] std::size_t samples() const {
    return shells == 0 ? 0 : shell_power.size() / shells;
  }

  /// In the given group. Collective.
  void write(const hdf5::Node& group) const;
  static Spectra read(const hdf5::Node& group);
};

/// All that is sampled from a run. Metrics read nothing else.
struct History {
  Series series;
  Spectra spectra;
  Series profile;       // at the end, unless the problem is homogeneous
  Series late_profile;  // of a box, likewise
  LateSamples late;
};

}  // namespace moa
