// A case: everything that decides a run. The initialisers here are the defaults; the keys, bounds
// and help are declared in io/cases/case_options.cpp, and by each method.
#pragma once

#include <any>
#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/axes.hpp"
#include "core/base/hermitian.hpp"
#include "core/base/vector3.hpp"
#include "core/case/metric.hpp"
#include "core/case/profile.hpp"

namespace moa {

inline constexpr int case_format = 1;
inline constexpr int max_groups = 1000;

/// Arrays over neutrinos and antineutrinos use these indices, called the "kind".
inline constexpr int neutrino = 0;
inline constexpr int antineutrino = 1;
inline constexpr int kind_count = 2;

template <class T>
using PerSpecies = std::array<std::array<T, max_flavors>, kind_count>;  // [kind][flavor]

enum class AngularShape : std::uint8_t { maximum_entropy, linear };

using NumberRows = std::vector<std::vector<double>>;

enum class ShapeKind : std::uint8_t { gaussian, beams, table };

/// A species' own distribution over directions, as the user gave it. angular_shape.hpp reads it.
struct FreeShape {
  ShapeKind kind = ShapeKind::gaussian;
  double sigma = 1;
  double peak_cos_theta = 1;
  Vector3 axis{0, 0, 1};
  NumberRows rows;  // [v_x, v_y, v_z, weight], or in a table also [cos θ, value]
  std::optional<Vector3> stated_flux_factor;

  bool operator==(const FreeShape&) const = default;

  /// Whether it is a set of directions rather than a smooth function of cos θ.
  [[nodiscard]] bool discrete() const { return !rows.empty() && rows.front().size() == 4; }
};

enum class SpectrumKind : std::uint8_t { fermi_dirac, pinched };

struct EnergySpectrum {
  SpectrumKind kind = SpectrumKind::fermi_dirac;
  double temperature_MeV = 1;
  double chemical_potential_MeV = 0;
  double mean_energy_MeV = 1;
  double alpha = 2;
};

struct Species {
  double density_per_cm3 = 0;
  Vector3 flux_factor{};  // of the shape, if there is one
  std::optional<FreeShape> shape;
  double absorption_per_cm = 0;
  double scattering_per_cm = 0;
  std::optional<double> equilibrium_density_per_cm3;
  std::optional<EnergySpectrum> spectrum;  // only while a case is read: see `EnergyBins`
  bool has_own_keys = false;               // likewise: whether the case spells this species out

  /// The isotropic density towards which absorption and emission drive this species.
  [[nodiscard]] double equilibrium_per_cm3() const {
    return equilibrium_density_per_cm3.value_or(density_per_cm3);
  }

  /// The larger of the initial density and the one that emission builds up.
  [[nodiscard]] double fullest_per_cm3() const;
};

/// The shorthand that stands for several groups. Reading a case replaces it by those groups.
struct EnergyBins {
  int count = 8;
  std::optional<double> max_MeV;
  double opacity_power = 0;
};

struct EnergyGroup {
  std::optional<double> energy_MeV;
  std::optional<EnergyBins> bins;
  AngularShape angular_shape = AngularShape::maximum_entropy;
  PerSpecies<Species> species{};
  bool spells_out_xbar = false;  // only while a case is read
};

struct Vacuum {
  double delta_m21_squared_eV2 = 0;
  double delta_m31_squared_eV2 = 0;
  double theta12_rad = 0;
  double theta13_rad = 0;
  double theta23_rad = 0;
  double delta_cp_rad = 0;
};

struct Matter {
  double density_g_per_cm3 = 0;
  double electron_fraction = 0;
};

enum class Geometry : std::uint8_t { cartesian, spherical };

/// Through an `inflow` face enters the initial state at that face, and through `vacuum` nothing.
enum class Face : std::uint8_t { periodic, inflow, vacuum };
using AxisFaces = std::array<Face, 2>;  // the low one and the high one

constexpr std::array<const char*, 3> names_of(Face /*face*/) {
  return {"periodic", "inflow", "vacuum"};
}

/// As the user gave it; `make_grid` turns it into three axes.
struct Domain {
  Geometry geometry = Geometry::cartesian;
  int dimensions = 1;
  std::vector<int> cells;         // none, one or three
  std::vector<double> length_cm;  // none, one or three
  double scale = 1;
  std::optional<double> inner_radius_cm;
  Vector3 carrier_per_cm{};
  bool automatic_carrier = false;  // only until the automatic set-up has chosen it
  std::array<AxisFaces, 3> boundaries{};

  [[nodiscard]] bool is_open(int axis) const { return boundaries[axis][0] != Face::periodic; }
  [[nodiscard]] bool has_open_faces() const { return is_open(0) || is_open(1) || is_open(2); }
  [[nodiscard]] bool has_vacuum_face() const;
};

struct TimeOptions {
  std::optional<double> end_s;
  std::optional<double> latest_end_s;  // only until the run has ended
  std::optional<double> sample_every_s;
  double step_scale = 1;
  double max_steps = 1e7;
};

enum class PerturbationKind : std::uint8_t { random, mode, spectrum, localized };
enum class PerturbedPairs : std::uint8_t { all, e_mu };

/// Of a perturbation. A much larger coherence would leave no valid density matrix.
inline constexpr double largest_amplitude = 0.3;

struct PerturbationOptions {
  PerturbationKind kind = PerturbationKind::random;
  double amplitude = 1e-6;
  bool automatic_amplitude = false;  // only until the automatic set-up has chosen it
  std::int64_t seed = 1;
  std::optional<double> reference_cell_cm;
  bool in_flux = false;
  Vector3 k_per_cm{};
  int modes = 1;
  double power = -1;
  double width_cm = 1;
  std::optional<Vector3> center_cm;
  PerturbedPairs pairs = PerturbedPairs::all;
};

enum class Precision : std::uint8_t { double_precision, single_precision };

enum class Scheme : std::uint8_t { invariant, paper, high_order };
enum class FluxLimit : std::uint8_t { trace, components, none };
enum class Reconstruction : std::uint8_t { constant, minmod, mc, weno5, linear7 };
enum class WaveSpeeds : std::uint8_t { light, closure };
enum class Splitting : std::uint8_t { strang, lie };

constexpr std::array<const char*, 3> names_of(Scheme /*scheme*/) {
  return {"invariant", "paper", "high_order"};
}

constexpr std::array<const char*, 5> names_of(Reconstruction /*method*/) {
  return {"constant", "minmod", "mc", "weno5", "linear7"};
}

/// Whether it has no limiter.
constexpr bool is_linear(Reconstruction method) {
  return method == Reconstruction::constant || method == Reconstruction::linear7;
}

struct MomentOptions {
  Scheme scheme = Scheme::invariant;
  std::string closure = "flavor_traced";
  FluxLimit flux_limit = FluxLimit::trace;
  Reconstruction reconstruction = Reconstruction::mc;
  WaveSpeeds wave_speeds = WaveSpeeds::light;
  Splitting splitting = Splitting::strang;
  Precision precision = Precision::double_precision;
  int refine = 1;
  double courant = 0.4;
  double tolerance = 1e-6;

  /// Sets the scheme and the five knobs that it presets.
  void use_scheme(Scheme preset);
};

enum class PicScheme : std::uint8_t { paper, high_order };
enum class DirectionSet : std::uint8_t { fibonacci, gauss_legendre, emu, axisymmetric, focused };

struct PicOptions {
  PicScheme scheme = PicScheme::paper;
  int directions = 378;
  bool automatic_directions = false;  // only until the automatic set-up has chosen them
  DirectionSet direction_set = DirectionSet::fibonacci;
  int shape_order = 2;
  Precision precision = Precision::double_precision;
  bool automatic_precision = false;  // as for the directions
  double courant = 0.5;
  double flavor_step_rad = 0.25;
  double vacuum_step_rad = 0.025;
  std::optional<int> stored_stages;

  /// Sets the scheme and the two limits of the step that it presets.
  void use_scheme(PicScheme preset);
};

/// That of Grohs et al. 2023, whose cases grow by about 13 e-folds in it.
inline constexpr double usual_decoherence_delay_s = 2e-10;

struct MetricOptions {
  double fit_from = 3e-3;
  double fit_to = 1e-1;
  std::optional<double> decoherence_delay_s;  // a complete case has one
  double asymptote_fraction = 0.25;

  bool operator==(const MetricOptions&) const = default;
};

struct OutputOptions {
  bool fields = true;
  std::optional<double> fields_every_s;
  bool pressure = false;
  double checkpoint_every_wall_s = 600;
  bool final_checkpoint = true;
};

/// For display only: no solver or metric reads it.
struct Published {
  std::string source;
  std::map<std::string, MetricValues> metrics;  // by method
};

struct Case {
  /// Where the case came from, for messages. It is not one of the keys.
  std::string file = "case";
  /// If the automatic set-up has turned the gas: its axes, in the given ones. No key either.
  std::optional<Axes> turned_axes;

  std::string name;
  std::string description;
  std::string origin;
  int flavors = 2;
  std::vector<EnergyGroup> groups;
  std::optional<Vacuum> vacuum;
  std::optional<Matter> matter;
  bool self_interaction = true;
  double self_interaction_scale = 1;
  Domain domain;
  /// Null if there is none. In the place of each value that it gives, the case holds the mean.
  std::shared_ptr<const Profile> profile;
  TimeOptions time;
  PerturbationOptions perturbation;
  MomentOptions moment;
  PicOptions pic;
  MetricOptions metrics;
  OutputOptions output;
  std::optional<Published> published;
  /// The options of any further methods, by name, if the case gives some. Those of the two solvers
  /// are members, since linear theory and the importers read them too.
  std::map<std::string, std::any> method_options;

  /// A further method's options, to be changed or to be read.
  template <class Options>
  Options& options_of(const std::string& method) {
    return std::any_cast<Options&>(method_options.try_emplace(method, Options()).first->second);
  }
  template <class Options>
  [[nodiscard]] Options options_of(const std::string& method) const {
    const auto found = method_options.find(method);
    return found == method_options.end() ? Options() : std::any_cast<Options>(found->second);
  }

  [[nodiscard]] int group_count() const { return static_cast<int>(groups.size()); }

  /// Whether any species has an opacity.
  [[nodiscard]] bool has_collisions() const;

  /// Whether the profile varies one of the quantities from `first` to `last`.
  [[nodiscard]] bool varies(Varied first, Varied last) const;
  [[nodiscard]] bool gas_varies() const { return varies(Varied::density, Varied::flux_z); }
  [[nodiscard]] bool matter_varies() const {
    return varies(Varied::matter_density, Varied::electron_fraction);
  }
  [[nodiscard]] bool collisions_vary() const;
  [[nodiscard]] bool has_varying_profile() const {
    return gas_varies() || matter_varies() || collisions_vary();
  }

  /// Whether it is a box with open faces, or with a profile that varies.
  [[nodiscard]] bool is_structured_box() const {
    return domain.has_open_faces() || has_varying_profile();
  }

  /// Whether streaming alone changes the gas: it starts uneven, or drains through a face.
  [[nodiscard]] bool gas_streams_away() const { return gas_varies() || domain.has_vacuum_face(); }

  /// Whether μ and τ start with the same distributions. With two flavors it is true.
  [[nodiscard]] bool heavy_flavors_are_equal() const;

  /// Makes the choices that are the defaults where linear theory chooses the cells: both
  /// high-order schemes, with the carrier, the directions and the amplitude left to theory too.
  void use_automatic_defaults();

  /// The initial density of one species, summed over groups.
  [[nodiscard]] double density_per_cm3(int kind, int flavor) const;

  /// A power of two near the total density. Solvers divide by it, which loses no bit.
  [[nodiscard]] double density_scale_per_cm3() const;

  /// The dotted key of a group, such as "neutrinos" or "neutrinos[2]".
  [[nodiscard]] std::string group_key(int group) const;

  /// The dotted key of a species, such as "neutrinos[2].ebar".
  [[nodiscard]] std::string species_key(int group, int kind, int flavor) const;
};

/// "e" and "x", or "e", "mu" and "tau".
std::string flavor_name(int flavors, int flavor);

/// The key of a species, such as "ebar".
std::string species_name(int flavors, int kind, int flavor);

}  // namespace moa
