#include "theory/subgrid/angular_mixing.hpp"

#include "theory/subgrid/box_model.hpp"

namespace moa::theory {
namespace {

/// In the unit of G.
LeptonDistribution excess_over_other_flavors(const Case& setup, int own_flavor) {
  LeptonDistribution excess;
  for (const EnergyGroup& group : setup.groups) {
    for (int flavor = 0; flavor < setup.flavors; ++flavor) {
      const Species& species = group.species[neutrino][flavor];
      const double share = flavor == own_flavor ? 1 : -1.0 / (setup.flavors - 1);
      excess.add(share * coupling_cm2(setup) * species.density_per_cm3, group.angular_shape,
                 species);
    }
  }
  excess.smooth_large_table();
  return excess.with_narrow_lobes_as_beams();
}

/// A species that stays empty would otherwise get a tiny density of either sign.
GasMoments without_round_off(GasMoments gas, const GasMoments& initial) {
  double total_per_cm3 = 0;
  for (const auto& kind : initial) {
    for (const SpeciesMoments& species : kind) {
      total_per_cm3 += species.density_per_cm3;
    }
  }
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int flavor = 0; flavor < max_flavors; ++flavor) {
      if (initial[kind][flavor].density_per_cm3 == 0 &&
          gas[kind][flavor].density_per_cm3 < 1e-12 * total_per_cm3) {
        gas[kind][flavor] = {};
      }
    }
  }
  return gas;
}

}  // namespace

AngularMixing::AngularMixing(const Case& setup, MixingRule rule)
    : flavors_(setup.flavors),
      coupling_cm2_(coupling_cm2(setup)),
      initial_(initial_moments(setup)),
      g_(lepton_distribution(setup, 0).with_narrow_lobes_as_beams()) {
  double sharpness = g_.sharpness();
  for (int flavor = 1; flavor < flavors_; ++flavor) {
    sharpness = std::max(
        sharpness, excesses_.emplace_back(excess_over_other_flavors(setup, flavor)).sharpness());
  }
  // The box model jumps at the crossing. Unless that is the cap's rim, the sum converges slowly.
  const Crossing crossing = find_crossing(g_);
  directions_ = directions_about(crossing.cap,
                                 resolving_directions(sharpness, crossing.analytic ? 4000 : 20000));
  for (const auto& [velocity, weight] : directions_) {
    const double g = g_.smooth_part(velocity);
    patches_.push_back({g, weight * g});
  }
  for (const Beam& beam : g_.beams) {
    patches_.push_back({height_of_beam(beam.weight_per_cm), beam.weight_per_cm});
  }
  curve_ = rule(patches_);
}

double AngularMixing::height_of_beam(double weight_per_cm) const {
  return weight_per_cm * static_cast<double>(g_.beams.size());
}

double AngularMixing::survival(double g_per_cm3) const {
  return 1 - (1 - 1.0 / flavors_) * curve_(coupling_cm2_ * g_per_cm3);
}

SpeciesMoments AngularMixing::converted_part(const LeptonDistribution& distribution) const {
  const double scale = (1 - 1.0 / flavors_) / coupling_cm2_;
  SpeciesMoments part;
  for (std::size_t i = 0; i < directions_.size(); ++i) {
    const auto& [velocity, weight] = directions_[i];
    part.add(scale * curve_(patches_[i].g) * weight * distribution.smooth_part(velocity), velocity);
  }
  for (const Beam& beam : distribution.beams) {
    // Where G has a beam too, that outweighs its smooth part.
    const double g_beam = g_.beam_weight_per_cm(beam.velocity);
    const double g = g_beam != 0 ? height_of_beam(g_beam) : g_.smooth_part(beam.velocity);
    part.add(scale * curve_(g) * beam.weight_per_cm, beam.velocity);
  }
  return part;
}

// Each heavy flavor loses the converted part of its excess, and the electron flavor gets it. The
// antineutrinos' excess differs from the neutrinos' by a share of G, whose converted part has a
// flux but no density.
GasMoments AngularMixing::final_moments() const {
  const Vector3 lepton_flux_per_cm3 = converted_part(g_).flux_per_cm3;
  GasMoments gas = initial_;
  for (int flavor = 1; flavor < flavors_; ++flavor) {
    const SpeciesMoments lost = converted_part(excesses_[flavor - 1]);
    for (int kind = 0; kind < kind_count; ++kind) {
      const double share_of_g = kind == antineutrino ? 1.0 / (flavors_ - 1) : 0;
      const Vector3 lost_flux = lost.flux_per_cm3 + share_of_g * lepton_flux_per_cm3;
      for (const auto& [to, sign] : {std::pair{flavor, -1.0}, {0, 1.0}}) {
        gas[kind][to].density_per_cm3 += sign * lost.density_per_cm3;
        gas[kind][to].flux_per_cm3 = gas[kind][to].flux_per_cm3 + sign * lost_flux;
      }
    }
  }
  return without_round_off(gas, initial_);
}

std::optional<double> box_survival(const Case& setup) {
  const double electrons = setup.density_per_cm3(neutrino, 0);
  if (electrons == 0 || !has_one_lepton_distribution(setup)) {
    return std::nullopt;
  }
  if (!find_crossing(lepton_distribution(setup, 0)).exists) {
    return 1;
  }
  return AngularMixing(setup, box_curve).final_moments()[neutrino][0].density_per_cm3 / electrons;
}

}  // namespace moa::theory
