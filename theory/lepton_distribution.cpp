#include "theory/lepton_distribution.hpp"

#include <algorithm>
#include <tuple>

#include "core/base/constants.hpp"
#include "core/physics/hamiltonian.hpp"

namespace moa::theory {
namespace {

/// What is left of a weight that cancels is round-off.
bool cancels(double sum, double part) {
  constexpr double round_off = 1e-13;
  return std::abs(sum) < round_off * std::abs(part);
}

/// A velocity rounded to 30 bits, so that two which differ by round-off are the same. `add` keeps
/// the beams sorted by it.
Vector3 beam_key(const Vector3& velocity) {
  return {std::round(0x1p30 * velocity[0]), std::round(0x1p30 * velocity[1]),
          std::round(0x1p30 * velocity[2])};
}

Vector3 key_of_beam(const Beam& beam) { return beam_key(beam.velocity); }

void merge_beams(std::vector<Beam>& beams) {
  std::ranges::stable_sort(beams, {}, key_of_beam);
  std::vector<Beam> merged;
  for (const Beam& beam : beams) {
    if (merged.empty() || key_of_beam(merged.back()) != key_of_beam(beam)) {
      merged.push_back(beam);
    } else if (cancels(merged.back().weight_per_cm + beam.weight_per_cm, beam.weight_per_cm)) {
      merged.pop_back();
    } else {
      merged.back().weight_per_cm += beam.weight_per_cm;
    }
  }
  beams = std::move(merged);
}

/// With the table's, since smoothing changes neither their density nor their flux.
std::vector<Beam> all_beams(const LeptonDistribution& g) {
  std::vector<Beam> all = g.beams;
  if (g.table) {
    std::ranges::copy(g.table->beams(), std::back_inserter(all));
  }
  return all;
}

bool have_one_shape(const Lobe& a, const Lobe& b) {
  if (!a.free_shape || !b.free_shape) {
    return !a.free_shape && !b.free_shape && a.shape == b.shape && a.flux_factor == b.flux_factor;
  }
  const auto parts = [](const FreeShape& shape) {
    return std::tie(shape.kind, shape.sigma, shape.peak_cos_theta, shape.axis, shape.rows);
  };
  return parts(*a.free_shape) == parts(*b.free_shape);
}

}  // namespace

double coupling_cm2(const Case& setup) {
  return self_coupling_per_s(setup) / setup.density_scale_per_cm3() /
         constants::light_speed_cm_per_s;
}

void LeptonDistribution::add(double weight_per_cm, AngularShape shape, const Species& species) {
  if (weight_per_cm == 0) {
    return;
  }
  if (const std::vector<Direction> directions = discrete_directions(species); !directions.empty()) {
    for (const auto& [velocity, share] : directions) {
      if (share > 0) {
        beams.push_back({weight_per_cm * share, velocity});
      }
    }
    merge_beams(beams);
    return;
  }
  if (norm(species.flux_factor) == 0) {
    shape = AngularShape::maximum_entropy;
  }
  const Lobe lobe{weight_per_cm, shape, species.flux_factor, {shape, species}, species.shape};
  const auto same =
      std::ranges::find_if(lobes, [&](const Lobe& other) { return have_one_shape(lobe, other); });
  if (same == lobes.end()) {
    lobes.push_back(lobe);
  } else if (cancels(same->weight_per_cm + weight_per_cm, weight_per_cm)) {
    lobes.erase(same);
  } else {
    same->weight_per_cm += weight_per_cm;
  }
}

void LeptonDistribution::smooth_large_table() {
  if (beams.size() >= fewest_directions_of_large_table) {
    table = SmoothedTable::at_best_degree(beams);
  }
  if (table) {
    beams.clear();
  }
}

double LeptonDistribution::beam_weight_per_cm(const Vector3& velocity) const {
  const auto found = std::ranges::lower_bound(beams, beam_key(velocity), {}, key_of_beam);
  return found != beams.end() && key_of_beam(*found) == beam_key(velocity) ? found->weight_per_cm
                                                                           : 0;
}

double LeptonDistribution::smooth_part(const Vector3& velocity) const {
  double sum = table ? (*table)(velocity) : 0;
  for (const Lobe& lobe : lobes) {
    sum += lobe.weight_per_cm * lobe.profile(velocity);
  }
  return sum;
}

double LeptonDistribution::total_per_cm() const {
  double sum = 0;
  for (const Lobe& lobe : lobes) {
    sum += lobe.weight_per_cm;
  }
  for (const Beam& beam : all_beams(*this)) {
    sum += beam.weight_per_cm;
  }
  return sum;
}

Vector3 LeptonDistribution::flux_per_cm() const {
  Vector3 sum{};
  for (const Lobe& lobe : lobes) {
    sum = sum + lobe.weight_per_cm * lobe.flux_factor;
  }
  for (const Beam& beam : all_beams(*this)) {
    sum = sum + beam.weight_per_cm * beam.velocity;
  }
  return sum;
}

double LeptonDistribution::bound_per_cm() const {
  double sum = 0;
  for (const Lobe& lobe : lobes) {
    sum += std::abs(lobe.weight_per_cm);
  }
  for (const Beam& beam : all_beams(*this)) {
    sum += std::abs(beam.weight_per_cm);
  }
  return sum;
}

double LeptonDistribution::sharpness() const {
  constexpr double of_any_table = 500;
  double largest = 0;
  double of_free_shapes = 0;
  for (const Lobe& lobe : lobes) {
    largest = std::max(largest, norm(lobe.flux_factor));
    if (lobe.free_shape) {
      const bool gaussian = lobe.free_shape->kind == ShapeKind::gaussian;
      of_free_shapes =
          std::max(of_free_shapes, gaussian ? 2 / lobe.free_shape->sigma : of_any_table);
    }
  }
  return std::max(of_free_shapes, inverse_langevin(largest));
}

LeptonDistribution LeptonDistribution::with_narrow_lobes_as_beams() const {
  LeptonDistribution result{.beams = beams, .table = table};
  for (const Lobe& lobe : lobes) {
    if (lobe.is_narrow()) {
      result.beams.push_back({lobe.weight_per_cm, lobe.flux_factor});
    } else {
      result.lobes.push_back(lobe);
    }
  }
  if (result.beams.size() > beams.size()) {
    merge_beams(result.beams);
  }
  return result;
}

LeptonDistribution lepton_distribution(const Case& setup, int pair) {
  const double coupling = coupling_cm2(setup);
  LeptonDistribution distribution;
  // The heavy flavor goes first: it mostly cancels, and then leaves no round-off in the other.
  for (const int flavor : {pair_column(pair), pair_row(pair)}) {
    for (const EnergyGroup& group : setup.groups) {
      for (int kind = 0; kind < kind_count; ++kind) {
        const Species& species = group.species[kind][flavor];
        const double sign = (kind == neutrino) == (flavor == pair_row(pair)) ? 1 : -1;
        distribution.add(sign * coupling * species.density_per_cm3, group.angular_shape, species);
      }
    }
  }
  distribution.smooth_large_table();
  return distribution;
}

}  // namespace moa::theory
