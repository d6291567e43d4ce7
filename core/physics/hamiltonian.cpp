#include "core/physics/hamiltonian.hpp"

#include <Eigen/Eigenvalues>
#include <complex>
#include <functional>

#include "core/base/constants.hpp"
#include "core/base/packing.hpp"

namespace moa {
namespace {

using Complex = std::complex<double>;
using FlavorMatrix =
    Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, 0, max_flavors, max_flavors>;

FlavorMatrix unpack(int flavors, const PackedMatrix& packed) {
  FlavorMatrix m(flavors, flavors);
  unpack_into(m, flavors, packed);
  return m;
}

FlavorMatrix rotation(int a, int b, double angle, double phase) {
  FlavorMatrix r = FlavorMatrix::Identity(max_flavors, max_flavors);
  r(a, a) = r(b, b) = std::cos(angle);
  r(a, b) = std::sin(angle) * std::polar(1.0, -phase);
  r(b, a) = -std::conj(r(a, b));
  return r;
}

/// A function of a Hermitian matrix, through its eigenvalues.
FlavorMatrix function_of(const FlavorMatrix& m, const std::function<Complex(double)>& function) {
  const Eigen::SelfAdjointEigenSolver<FlavorMatrix> solver(m);
  FlavorMatrix values = FlavorMatrix::Zero(m.rows(), m.rows());
  for (int a = 0; a < m.rows(); ++a) {
    values(a, a) = function(solver.eigenvalues()[a]);
  }
  return solver.eigenvectors() * values * solver.eigenvectors().adjoint();
}

/// The difference between the largest and the smallest of the first `flavors` values.
double spread(int flavors, const std::array<double, max_flavors>& values) {
  const auto [low, high] = std::minmax_element(values.begin(), values.begin() + flavors);
  return *high - *low;
}

/// `lasting_spread_per_cm3` with collisions. They draw a ray toward its share of an isotropic gas,
/// so its eigenvalues stay between the extremes of that gas, the equilibrium and its own initial
/// state.
double widest_spread_per_cm3(const Case& setup, const Ray& ray) {
  double sum = 0;
  for (int kind = 0; kind < kind_count; ++kind) {
    std::vector<double> densities;
    for (int a = 0; a < setup.flavors; ++a) {
      const Species& species = setup.groups[ray.group].species[kind][a];
      densities.push_back(ray.density_per_cm3[kind][a]);
      densities.push_back(ray.isotropic_share * species.density_per_cm3);
      if (species.absorption_per_cm > 0) {
        densities.push_back(ray.isotropic_share * species.equilibrium_per_cm3());
      }
    }
    sum += std::ranges::max(densities) - std::ranges::min(densities);
  }
  return sum;
}

/// The sum over groups and kinds of the largest eigenvalue that N can have. Collisions change
/// eigenvalues, but raise none above the initial state's or the equilibrium's.
double fullest_sum_per_cm3(const Case& setup, const std::vector<Ray>& rays) {
  std::vector<std::array<double, kind_count>> fullest(setup.group_count());
  for (const Ray& ray : rays) {
    fullest[ray.group][neutrino] += std::ranges::max(ray.density_per_cm3[neutrino]);
    fullest[ray.group][antineutrino] += std::ranges::max(ray.density_per_cm3[antineutrino]);
  }
  double sum = 0;
  for (int group = 0; group < setup.group_count(); ++group) {
    for (int kind = 0; kind < kind_count; ++kind) {
      double largest = fullest[group][kind];
      for (const Species& species : setup.groups[group].species[kind]) {
        largest = std::max(largest, species.fullest_per_cm3());
      }
      sum += largest;
    }
  }
  return sum;
}

}  // namespace

PackedMatrix vacuum_hamiltonian(const Case& setup, int group) {
  if (!setup.vacuum) {
    return {};
  }
  const Vacuum& v = *setup.vacuum;
  const FlavorMatrix mixing = rotation(1, 2, v.theta23_rad, 0) *
                              rotation(0, 2, v.theta13_rad, v.delta_cp_rad) *
                              rotation(0, 1, v.theta12_rad, 0);
  constexpr double MeV2_per_eV2 = 1e-12;
  const double rate_per_eV2 =
      MeV2_per_eV2 / (2 * setup.groups[group].energy_MeV.value() * constants::hbar_MeV_s);
  FlavorMatrix masses = FlavorMatrix::Zero(max_flavors, max_flavors);
  masses(1, 1) = v.delta_m21_squared_eV2 * rate_per_eV2;
  masses(2, 2) = v.delta_m31_squared_eV2 * rate_per_eV2;
  return packed_matrix<FlavorMatrix>(setup.flavors, mixing * masses * mixing.adjoint());
}

PackedMatrix matter_hamiltonian(const Case& setup) {
  PackedMatrix h{};
  if (setup.matter) {
    const double electrons_per_cm3 = setup.matter->density_g_per_cm3 *
                                     setup.matter->electron_fraction /
                                     constants::atomic_mass_unit_g;
    h[0] = constants::weak_coupling_cm3_per_s * electrons_per_cm3;
  }
  return h;
}

PackedMatrix linear_hamiltonian(const PackedMatrix& vacuum, const PackedMatrix& matter, int kind) {
  PackedMatrix h = matter;
  for (std::size_t i = 0; i < h.size(); ++i) {
    h[i] += kind == neutrino ? vacuum[i] : -vacuum[i];
  }
  return h;
}

double self_coupling_per_s(const Case& setup) {
  const bool acts = setup.self_interaction && setup.domain.geometry == Geometry::cartesian;
  const double coupling_cm3_per_s =
      setup.self_interaction_scale * constants::weak_coupling_cm3_per_s;
  return acts ? coupling_cm3_per_s * setup.density_scale_per_cm3() : 0;
}

double eigenvalue_spread(int flavors, const PackedMatrix& m) {
  const Eigen::SelfAdjointEigenSolver<FlavorMatrix> solver(unpack(flavors, m));
  return solver.eigenvalues().maxCoeff() - solver.eigenvalues().minCoeff();
}

double lasting_spread_per_cm3(const Case& setup, const Ray& ray) {
  const auto& [rho, rho_bar] = ray.density_per_cm3;
  return setup.vacuum ? spread(setup.flavors, rho) + spread(setup.flavors, rho_bar)
                      : spread(setup.flavors, rho - rho_bar);
}

double self_rate_per_s(const Case& setup, const std::vector<Ray>& rays) {
  double sum = 0;
  if (setup.has_collisions()) {
    sum = fullest_sum_per_cm3(setup, rays);
  } else {
    for (const Ray& ray : rays) {
      sum += lasting_spread_per_cm3(setup, ray);
    }
  }
  return 2 * self_coupling_per_s(setup) * sum / setup.density_scale_per_cm3();  // 1 − v·v′ ≤ 2
}

double directed_self_rate_per_s(const Case& setup, const std::vector<Ray>& rays) {
  const bool collisions = setup.has_collisions();
  double density = 0;
  Vector3 flux{};
  for (const Ray& ray : rays) {
    const double most =
        collisions ? widest_spread_per_cm3(setup, ray) : lasting_spread_per_cm3(setup, ray);
    density += most;
    flux = flux + most * ray.direction.velocity;
  }
  double largest = 0;
  for (const Ray& ray : rays) {
    largest = std::max(largest, density - dot(ray.direction.velocity, flux));
  }
  return self_coupling_per_s(setup) * largest / setup.density_scale_per_cm3();
}

PackedMatrix evolve_exactly(int flavors, const PackedMatrix& hamiltonian, const PackedMatrix& rho,
                            double time_s) {
  const FlavorMatrix evolution = function_of(unpack(flavors, hamiltonian), [&](double rate_per_s) {
    return std::polar(1.0, -rate_per_s * time_s);
  });
  return packed_matrix<FlavorMatrix>(flavors,
                                     evolution * unpack(flavors, rho) * evolution.adjoint());
}

PackedMatrix turn_seen_from_frame(int flavors, const PackedMatrix& hamiltonian,
                                  double frequency_per_s, double span_s) {
  FlavorMatrix h = unpack(flavors, hamiltonian);
  h -= h.trace() / static_cast<double>(flavors) * FlavorMatrix::Identity(flavors, flavors);
  h(0, 0) += frequency_per_s;
  FlavorMatrix evolution =
      function_of(h, [&](double rate_per_s) { return std::polar(1.0, -rate_per_s * span_s); });
  evolution.row(0) *= std::polar(1.0, frequency_per_s * span_s);
  // With evolution = exp(−iA), this is sin A.
  const FlavorMatrix sine = (evolution.adjoint() - evolution) / Complex(0, 2);
  return packed_matrix<FlavorMatrix>(
      flavors, function_of(sine, [](double x) { return Complex(std::asin(x)); }));
}

PackedMatrix initial_density(const Case& setup, int group, int kind) {
  PackedMatrix density{};
  for (int a = 0; a < setup.flavors; ++a) {
    density[a] = setup.groups[group].species[kind][a].density_per_cm3;
  }
  return density;
}

}  // namespace moa
