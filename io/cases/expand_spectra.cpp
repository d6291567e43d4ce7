#include <fmt/format.h>

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/tools/roots.hpp>

#include "core/base/errors.hpp"
#include "io/cases/shorthands.hpp"

namespace moa {
namespace {

/// A spectrum, normalised to one neutrino.
class NumberSpectrum {
 public:
  explicit NumberSpectrum(const EnergySpectrum& spectrum) : spectrum_(spectrum) {
    // Pieces no wider than the scale of the spectrum, on which Gauss's rule is exact to round-off.
    const bool thermal = spectrum.kind == SpectrumKind::fermi_dirac;
    const double scale_MeV =
        thermal ? spectrum.temperature_MeV : spectrum.mean_energy_MeV / (spectrum.alpha + 1);
    const double middle_MeV =
        thermal ? std::max(spectrum.chemical_potential_MeV, 0.0) : spectrum.mean_energy_MeV;
    for (int i = -60; i <= 80; i += 2) {
      if (middle_MeV + i * scale_MeV > 0) {
        knots_MeV_.push_back(middle_MeV + i * scale_MeV);
      }
    }
    total_ = moment(0, 0, highest_MeV());
  }

  /// No neutrino to speak of has a higher energy.
  [[nodiscard]] double highest_MeV() const { return knots_MeV_.back(); }

  /// The integral of E^power dn/dE between two energies.
  [[nodiscard]] double moment(int power, double low_MeV, double high_MeV) const {
    double sum = 0;
    for (std::size_t i = 1; i < knots_MeV_.size(); ++i) {
      const double from = std::max(low_MeV, knots_MeV_[i - 1]);
      const double to = std::min(high_MeV, knots_MeV_[i]);
      if (from < to) {
        sum += boost::math::quadrature::gauss<double, 15>::integrate(
            [&](double energy) { return std::pow(energy, power) * density(energy); }, from, to);
      }
    }
    return sum / total_;
  }

 private:
  [[nodiscard]] double density(double energy_MeV) const {
    if (spectrum_.kind == SpectrumKind::pinched) {
      const double x = energy_MeV / spectrum_.mean_energy_MeV;
      return std::pow(x, spectrum_.alpha) * std::exp(-(spectrum_.alpha + 1) * x);
    }
    // A negative chemical potential is factored out, or all could underflow.
    const double eta = spectrum_.chemical_potential_MeV / spectrum_.temperature_MeV;
    const double x = energy_MeV / spectrum_.temperature_MeV;
    return x * x / (std::exp(x - std::max(eta, 0.0)) + std::exp(std::min(eta, 0.0)));
  }

  EnergySpectrum spectrum_;
  std::vector<double> knots_MeV_{0};
  double total_ = 1;
};

/// One block of `neutrinos` that has `energy_groups`.
class BinnedBlock {
 public:
  BinnedBlock(const Case& setup, int group)
      : number_(group), block_(setup.groups[group]), bins_(*block_.bins), file_(setup.file) {
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int flavor = 0; flavor < setup.flavors; ++flavor) {
        const Species& species = block_.species[kind][flavor];
        if (species.fullest_per_cm3() == 0) {
          continue;
        }
        if (!species.spectrum) {
          throw InputError(file_, setup.species_key(group, kind, flavor) + ".spectrum", "missing",
                           "with energy_groups every species that is not empty needs one");
        }
        members_.push_back(
            {kind, flavor, species.fullest_per_cm3(), NumberSpectrum(*species.spectrum)});
        highest_MeV_ = std::max(highest_MeV_, members_.back().spectrum.highest_MeV());
      }
    }
    if (bins_.opacity_power != 0 && !block_.energy_MeV) {
      throw InputError(file_, setup.group_key(group) + ".energy_MeV", "missing",
                       "energy_groups.opacity_power needs the energy at which the opacities hold");
    }
  }

  /// Bins that hold nothing make no group.
  void append_groups(std::vector<EnergyGroup>& groups, std::vector<GroupOrigin>& origins) const {
    double low_MeV = 0;
    for (int bin = 1; bin <= bins_.count && !members_.empty(); ++bin) {
      const double high_MeV = upper_edge_MeV(bin);
      if (moment(0, low_MeV, high_MeV) > 0) {
        groups.push_back(group_between(low_MeV, high_MeV, origins.emplace_back()));
      }
      low_MeV = high_MeV;
    }
  }

 private:
  struct Member {
    int kind;
    int flavor;
    double density_per_cm3;
    NumberSpectrum spectrum;
  };

  [[nodiscard]] double moment(int power, double low_MeV, double high_MeV) const {
    double sum = 0;
    for (const Member& member : members_) {
      sum += member.density_per_cm3 * member.spectrum.moment(power, low_MeV, high_MeV);
    }
    return sum;
  }

  [[nodiscard]] double upper_edge_MeV(int bin) const {
    if (bin == bins_.count) {
      return highest_MeV_;
    }
    if (bins_.max_MeV) {
      return *bins_.max_MeV * bin / bins_.count;
    }
    const double wanted = moment(0, 0, highest_MeV_) * bin / bins_.count;
    return boost::math::tools::bisect([&](double edge) { return moment(0, 0, edge) - wanted; }, 0.0,
                                      highest_MeV_, boost::math::tools::eps_tolerance<double>(40))
        .first;
  }

  [[nodiscard]] EnergyGroup group_between(double low_MeV, double high_MeV,
                                          GroupOrigin& origin) const {
    EnergyGroup group = block_;
    group.bins.reset();
    group.energy_MeV = moment(1, low_MeV, high_MeV) / moment(0, low_MeV, high_MeV);
    const double opacity_factor =
        std::pow(*group.energy_MeV / block_.energy_MeV.value_or(1), bins_.opacity_power);
    origin = {.block = number_, .opacity_factor = opacity_factor};
    for (auto& kind : group.species) {
      for (Species& species : kind) {
        species.spectrum.reset();
        species.absorption_per_cm *= opacity_factor;
        species.scattering_per_cm *= opacity_factor;
      }
    }
    for (const Member& member : members_) {
      Species& species = group.species[member.kind][member.flavor];
      const double share = member.spectrum.moment(0, low_MeV, high_MeV);
      origin.density_share[member.kind][member.flavor] = share;
      species.density_per_cm3 *= share;
      if (species.equilibrium_density_per_cm3) {
        *species.equilibrium_density_per_cm3 *= share;
      }
    }
    return group;
  }

  int number_;
  const EnergyGroup& block_;
  EnergyBins bins_;
  const std::string& file_;
  std::vector<Member> members_;
  double highest_MeV_ = 0;
};

void refuse_spectra(const Case& setup, int group) {
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int flavor = 0; flavor < setup.flavors; ++flavor) {
      if (setup.groups[group].species[kind][flavor].spectrum) {
        throw InputError(setup.file, setup.species_key(group, kind, flavor) + ".spectrum", "given",
                         fmt::format("it needs {}.energy_groups, as in {{\"count\": 8}}",
                                     setup.group_key(group)));
      }
    }
  }
}

}  // namespace

std::vector<GroupOrigin> expand_spectra(Case& setup) {
  int count = 0;
  for (const EnergyGroup& group : setup.groups) {
    count += group.bins ? group.bins->count : 1;
  }
  if (count > max_groups) {
    throw InputError(setup.file, "neutrinos",
                     fmt::format("{} groups with its energy_groups", count),
                     fmt::format("it may have at most {}", max_groups));
  }
  std::vector<EnergyGroup> groups;
  std::vector<GroupOrigin> origins;
  for (int group = 0; group < setup.group_count(); ++group) {
    if (setup.groups[group].bins) {
      BinnedBlock(setup, group).append_groups(groups, origins);
    } else {
      refuse_spectra(setup, group);
      groups.push_back(setup.groups[group]);
      origins.push_back({group});
    }
  }
  setup.groups = std::move(groups);
  return origins;
}

}  // namespace moa
