#include "theory/crossing.hpp"

#include <algorithm>

#include "core/base/axes.hpp"
#include "theory/two_lobes.hpp"

namespace moa::theory {
namespace {

/// Keeps a quotient finite where there are no neutrinos.
constexpr double smallest_divisor = 1e-300;

struct SignTest {
  bool crosses = false;
  Cap cap;  // around one side, so that a small one gets its share of the quadrature
};

ExponentialLobe as_exponential(const Lobe& lobe) {
  const Vector3 exponent =
      inverse_langevin(norm(lobe.flux_factor)) * direction_of(lobe.flux_factor);
  return {std::log(std::abs(lobe.weight_per_cm)), exponent, norm(exponent)};
}

SignTest test_two_lobes(const Lobe& first, const Lobe& second) {
  if (first.weight_per_cm * second.weight_per_cm > 0) {
    return {};
  }
  const std::optional<Cap> cap = crossing_cap(as_exponential(first), as_exponential(second));
  return {cap.has_value(), cap.value_or(Cap{})};
}

/// G over the sum of its lobes' magnitudes, which shows a crossing in faint tails as well.
double contrast(const LeptonDistribution& smooth, const Vector3& velocity) {
  double sum = smooth.table ? (*smooth.table)(velocity) : 0;
  double size = smallest_divisor + std::abs(sum);
  for (const Lobe& lobe : smooth.lobes) {
    const double value = lobe.weight_per_cm * lobe.profile(velocity);
    sum += value;
    size += std::abs(value);
  }
  return sum / size;
}

/// Moves `velocity` uphill in `sign` times the contrast, and says whether G has that sign there. It
/// tries a step to each of four sides, and halves the step when none of them gains.
bool climb_to_sign(const LeptonDistribution& smooth, double sign, Vector3& velocity) {
  constexpr int most_moves = 1000;
  constexpr double first_step = 0.05;  // in radians
  constexpr double finest_step = 1e-7;
  double best = sign * contrast(smooth, velocity);
  double step = first_step;
  for (int move = 0; move < most_moves; ++move) {
    if (best > touching_contrast || step <= finest_step) {
      break;
    }
    const Axes frame(velocity);
    const double before = best;
    for (const Vector3& offset : {frame.x, -1.0 * frame.x, frame.y, -1.0 * frame.y}) {
      const Vector3 trial = direction_of(frame.z + step * offset);
      if (const double value = sign * contrast(smooth, trial); value > best) {
        best = value;
        velocity = trial;
      }
    }
    if (best == before) {
      step /= 2;
    }
  }
  return best > touching_contrast;
}

/// Looks for each sign of G among its beams, and by climbing from the most promising directions.
SignTest test_numerically(const LeptonDistribution& g, const std::vector<Direction>& sphere) {
  constexpr int starts = 12;
  constexpr double cap_cosine = 0.95;  // a guess, since the small side can have any shape
  std::vector<std::pair<double, Vector3>> samples;
  samples.reserve(sphere.size());
  for (const Direction& direction : sphere) {
    samples.emplace_back(contrast(g, direction.velocity), direction.velocity);
  }
  // A table's extremes lie at its rows, which may be closer than the sphere's points.
  for (const Lobe& lobe : g.lobes) {
    if (lobe.free_shape && lobe.free_shape->rows.size() <= sphere.size()) {
      const Axes frame(lobe.profile.axis());
      for (const std::vector<double>& row : lobe.free_shape->rows) {
        const Vector3 velocity = frame.vector({std::sqrt(1 - row[0] * row[0]), 0, row[0]});
        samples.emplace_back(contrast(g, velocity), velocity);
      }
    }
  }
  std::ranges::sort(samples);
  SignTest test{true, {.cosine = cap_cosine}};
  for (const double sign : {-1.0, 1.0}) {
    bool found = false;
    for (int i = 0; i < starts; ++i) {
      Vector3 velocity = samples[sign < 0 ? i : samples.size() - 1 - i].second;
      found = climb_to_sign(g, sign, velocity);
      if (found) {
        const bool on_small_side = sign * g.total_per_cm() < 0;
        test.cap.axis = on_small_side ? velocity : test.cap.axis;
        break;
      }
    }
    test.crosses = test.crosses && (found || std::ranges::any_of(g.beams, [&](const Beam& beam) {
                                      return sign * beam.weight_per_cm > 0;
                                    }));
  }
  return test;
}

/// The series of a table ripples about zero in its faint tails, but its rows tell the truth.
bool has_one_sign_in_every_part(const LeptonDistribution& g) {
  const auto all_have = [&](double sign) {
    const auto has_sign = [&](const auto& part) { return sign * part.weight_per_cm >= 0; };
    return std::ranges::all_of(g.lobes, has_sign) && std::ranges::all_of(g.beams, has_sign) &&
           (!g.table || std::ranges::all_of(g.table->beams(), has_sign));
  };
  return all_have(1) || all_have(-1);
}

struct Side {
  double size = 0;
  Vector3 flux{};
};

/// ∫|G| and ∫|G| v where G is negative, and where it is positive.
std::array<Side, 2> integrate_sides(const LeptonDistribution& g,
                                    const std::vector<Direction>& directions) {
  std::array<Side, 2> sides{};
  const auto add = [&](double weight, const Vector3& velocity) {
    Side& side = sides[weight > 0 ? 1 : 0];
    side.size += std::abs(weight);
    side.flux = side.flux + std::abs(weight) * velocity;
  };
  for (const auto& [velocity, weight] : directions) {
    add(weight * g.smooth_part(velocity), velocity);
  }
  for (const Beam& beam : g.beams) {
    add(beam.weight_per_cm, beam.velocity);
  }
  return sides;
}

}  // namespace

bool has_one_lepton_distribution(const Case& setup) {
  constexpr int mu_tau_pair = 2;
  return setup.flavors == 2 ||
         find_crossing(lepton_distribution(setup, mu_tau_pair)).strength_per_cm() == 0;
}

std::vector<Direction> resolving_directions(double sharpness, int fewest) {
  // A lobe covers about 1/(2Z) of the sphere, so that 20 directions fall into it.
  constexpr double directions_per_z = 40;
  return make_directions(DirectionSet::fibonacci,
                         std::max(fewest, static_cast<int>(directions_per_z * sharpness)));
}

std::vector<Direction> directions_about(const Cap& cap, const std::vector<Direction>& sphere) {
  const Axes frame(cap.axis);
  std::vector<Direction> directions;
  directions.reserve(2 * sphere.size());
  for (const double pole : {-1.0, 1.0}) {
    for (const auto& [v, weight] : sphere) {
      const double u = std::lerp(cap.cosine, pole, (1 + v[2]) / 2);
      const double stretch = std::sqrt((1 - u * u) / (1 - v[2] * v[2]));
      directions.push_back({frame.vector({stretch * v[0], stretch * v[1], u}),
                            weight * std::abs(pole - cap.cosine) / 2});
    }
  }
  return directions;
}

Crossing find_crossing(const LeptonDistribution& distribution) {
  constexpr int fewest_directions = 4000;
  const LeptonDistribution resolved = distribution.with_narrow_lobes_as_beams();
  const std::vector<Direction> sphere =
      resolving_directions(resolved.sharpness(), fewest_directions);
  const std::vector<Lobe>& lobes = distribution.lobes;
  const bool analytic = distribution.beams.empty() && !distribution.table && lobes.size() == 2 &&
                        lobes[0].is_maximum_entropy() && lobes[1].is_maximum_entropy();
  SignTest test =
      analytic ? test_two_lobes(lobes[0], lobes[1]) : test_numerically(resolved, sphere);
  test.crosses = test.crosses && !has_one_sign_in_every_part(distribution);
  auto [small, large] = integrate_sides(resolved, directions_about(test.cap, sphere));
  if (small.size > large.size) {
    std::swap(small, large);
  }
  const auto mean_velocity = [](const Side& side) {
    return side.size > smallest_divisor ? (1 / side.size) * side.flux : Vector3{};
  };
  return {.exists = test.crosses,
          .analytic = analytic,
          .small_side_per_cm = test.crosses ? small.size : 0,
          .large_side_per_cm = large.size,
          .small_side_velocity = mean_velocity(small),
          .large_side_velocity = mean_velocity(large),
          .cap = test.cap};
}

std::optional<double> deepest_crossing(const Case& setup) {
  std::optional<double> depth;
  for (int pair = 0; pair < pair_count(setup.flavors); ++pair) {
    if (const Crossing crossing = find_crossing(lepton_distribution(setup, pair));
        crossing.exists) {
      depth = std::max(depth.value_or(0), crossing.depth());
    }
  }
  return depth;
}

}  // namespace moa::theory
