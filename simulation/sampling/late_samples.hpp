// What is sampled only within the asymptote's window: the mean fluxes, and how much of each
// direction has changed its flavor. If a run is extended, the window moves and the samples that it
// has left are dropped, so an extended run holds what an unbroken one does.
#pragma once

#include "core/solver.hpp"
#include "io/files/hdf5.hpp"
#include "simulation/sampling/series.hpp"

namespace moa {

/// The start of the asymptote's window, for samples from `first_s` to `last_s`.
inline double late_window_start_s(double first_s, double last_s, const MetricOptions& options) {
  return last_s - options.asymptote_fraction * (last_s - first_s) * (1 + 1e-12);
}

/// "F_ee_x", "Fbar_xx_z": a column of `LateSamples::fluxes`.
std::string flux_column(int flavors, int kind, int flavor, int axis);

struct LateSamples {
  Series fluxes;  // t_s, and the domain mean of each species' F

  /// For a solver with directions: the velocity, the weight and the initial lepton number of each.
  Series directions;
  std::vector<float> conversion;  // 1 − P, as [sample][direction]

  /// For a box with open faces or a profile: [sample][N or F][species][layer]. See
  /// late_profiles.hpp.
  std::vector<double> profiles;

  void drop_before(double time_s);

  /// `directions`, with the mean of P as the column "survival".
  [[nodiscard]] Series survival_by_direction() const;

  /// In the given group. Collective.
  void write(const hdf5::Node& group) const;
  static LateSamples read(const hdf5::Node& group);
};

/// The survival probability P of each direction, in the sense of the subgrid models:
///
///   ν_e′ = P ν_e + (1 − P) ν_x,     and the same for antineutrinos
///
/// Here ν_x is the mean of the heavy flavors, and energy groups are summed. Without a vacuum term
/// or collisions both kinds have the same P, but one with ν_e ≈ ν_x does not show it. So P is the
/// least-squares solution of the two equations.
class DirectionSurvival {
 public:
  DirectionSurvival(int flavors, std::span<const Ray> rays);

  void append(const RayMeans& means, LateSamples& late) const;

 private:
  struct Merged {
    Direction direction;
    std::array<double, kind_count> excess_per_cm3{};  // ν_e − ν_x at the start
  };

  std::vector<Merged> directions_;
  std::vector<std::size_t> direction_of_ray_;
};

}  // namespace moa
