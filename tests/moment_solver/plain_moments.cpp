#include "moment_solver/plain_moments.hpp"

#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>

#include "core/base/constants.hpp"
#include "core/physics/hamiltonian.hpp"
#include "moment_solver/closures/closure_registry.hpp"
#include "support/plain_matrix.hpp"

namespace moa::test {
namespace {

/// [kind][moment][nine packed components], in units of the density scale.
using PlainCell = std::vector<double>;
using PlainGrid = std::vector<PlainCell>;
constexpr int plain_size = 72;

constexpr int plain_index(int kind, int moment, int component = 0) {
  return (kind * 4 + moment) * 9 + component;
}

class PlainMoments {
 public:
  explicit PlainMoments(const Case& setup)
      : setup_(setup),
        grid_(make_grid(setup)),
        n_(setup.flavors),
        closure_(moment::prepare_closure(setup)) {}

  void step(PlainGrid& u, double dt, bool first, bool last) const {
    const bool strang = setup_.moment.splitting == Splitting::strang;
    if (strang && first) {
      mix(u, dt / 2);
    }
    const PlainGrid start = u;
    for (const double keep : {0.0, 3.0 / 4, 1.0 / 3}) {
      u = euler(u, dt);
      for (std::size_t i = 0; i < u.size(); ++i) {
        for (int v = 0; v < plain_size; ++v) {
          u[i][v] = keep * start[i][v] + (1 - keep) * u[i][v];
        }
        limit(u[i]);
      }
    }
    mix(u, strang && last ? dt / 2 : dt);
  }

 private:
  [[nodiscard]] std::array<PackedMatrix, 6> pressure(const PlainCell& u, int kind) const {
    std::array<moment::CellMoments, kind_count> kinds{};
    for (int v = 0; v < plain_size; ++v) {
      kinds[v / 36][v / 9 % 4][v % 9] = output_sign(n_, v / 36, v % 9) * u[v];
    }
    auto p = closure_->pressure(kind, kinds[kind], kinds[1 - kind]);
    for (int v = 0; v < 6 * 9; ++v) {
      p[v / 9][v % 9] *= output_sign(n_, kind, v % 9);
    }
    return p;
  }

  void limit(PlainCell& u) const {
    const bool each = setup_.moment.flux_limit == FluxLimit::components;
    const PlainCell before = u;
    for (int i = 0; i < 2 * 9 && setup_.moment.flux_limit != FluxLimit::none; ++i) {
      std::array<double, 4> m{};
      for (int j = 0; j < 4; ++j) {
        for (int c = each ? i % 9 : 0; c < (each ? i % 9 + 1 : n_); ++c) {
          m[j] += before[plain_index(i / 9, j, c)];
        }
      }
      const double flux = std::hypot(m[1], m[2], m[3]);
      for (int j = 1; j < 4 && flux > std::abs(m[0]); ++j) {
        u[plain_index(i / 9, j, i % 9)] *= std::abs(m[0]) / flux;
      }
    }
  }

  [[nodiscard]] double slope(double a, double b) const {
    const double size = std::min(std::abs(a), std::abs(b));
    return a * b <= 0 ? 0
                      : std::copysign(setup_.moment.reconstruction == Reconstruction::mc
                                          ? std::min(2 * size, std::abs(a + b) / 2)
                                          : size,
                                      a);
  }

  [[nodiscard]] std::size_t beside(Index3 cell, int axis, int offset) const {
    cell[axis] = wrap(cell[axis] + offset, grid_.cells[axis]);
    return grid_.cell_number(cell);
  }

  /// The state at the face above a cell: on its lower side for `side` = 0, and its upper for 1.
  [[nodiscard]] PlainCell face_state(const PlainGrid& u, const Index3& cell, int axis,
                                     int side) const {
    const int toward_face = side == 0 ? 1 : -1;
    const auto at = [&](int i) -> const PlainCell& {
      return u[beside(cell, axis, side + toward_face * i)];
    };
    PlainCell face(plain_size);
    if (setup_.moment.reconstruction == Reconstruction::linear7) {
      constexpr std::array<double, 7> weights{-3, 25, -101, 319, 214, -38, 4};
      for (int i = -3; i <= 3; ++i) {
        const PlainCell& mean = at(i);
        for (int v = 0; v < plain_size; ++v) {
          face[v] += weights.at(i + 3) / 420 * mean[v];
        }
      }
      return face;
    }
    const PlainCell& behind = at(-1);
    const PlainCell& own = at(0);
    const PlainCell& ahead = at(1);
    for (int v = 0; v < plain_size; ++v) {
      face[v] = own[v] + slope(own[v] - behind[v], ahead[v] - own[v]) / 2;
    }
    return face;
  }

  /// Through the face above a cell.
  [[nodiscard]] PlainCell face_flux(const PlainGrid& u, const Index3& cell, int axis) const {
    PlainCell flux(plain_size);
    for (const int side : {0, 1}) {
      const double sign = side == 0 ? 1 : -1;
      const PlainCell face = face_state(u, cell, axis, side);
      const std::array p{pressure(face, neutrino), pressure(face, antineutrino)};
      for (int v = 0; v < plain_size; ++v) {
        const int m = v / 9 % 4;
        flux[v] +=
            ((m == 0 ? face[v + 9 * (axis + 1)] : p[v / 36][tensor_index(axis, m - 1)][v % 9]) +
             sign * face[v]) /
            2;
      }
    }
    return flux;
  }

  [[nodiscard]] PlainGrid euler(const PlainGrid& u, double dt) const {
    PlainGrid next = u;
    for_each_index(grid_.cells, [&](const Index3& cell) {
      for (int axis = 0; axis < 3; ++axis) {
        const PlainCell flux = face_flux(u, cell, axis);
        const double courant = constants::light_speed_cm_per_s * dt / grid_.spacing_cm(axis);
        for (const int side : {0, 1}) {
          PlainCell& target = next[beside(cell, axis, side)];
          for (int v = 0; v < plain_size; ++v) {
            target[v] += (side == 0 ? -courant : courant) * flux[v];
          }
        }
      }
    });
    return next;
  }

  void mixing_rate(const PlainCell& u, PlainCell& rate) const {
    const auto moment = [&](int kind, int m) {
      return PlainMatrix::unpack(n_, &u[plain_index(kind, m)]);
    };
    std::array<PlainMatrix, 4> self;
    for (int m = 0; m < 4; ++m) {
      self[m] =
          self_coupling_per_s(setup_) * (moment(neutrino, m) - moment(antineutrino, m).conjugate());
    }
    for (int j = 0; j < 3; ++j) {
      const PackedMatrix carrier{constants::light_speed_cm_per_s * grid_.carrier_per_cm[j]};
      self[j + 1] = self[j + 1] - PlainMatrix::unpack(n_, carrier.data());
    }
    const PlainMatrix vacuum = PlainMatrix::unpack(n_, vacuum_hamiltonian(setup_, 0).data());
    const PlainMatrix matter = PlainMatrix::unpack(n_, matter_hamiltonian(setup_).data());
    for (int kind = 0; kind < kind_count; ++kind) {
      const PlainMatrix h = kind == neutrino ? vacuum + matter + self[0]
                                             : vacuum.conjugate() - matter - self[0].conjugate();
      const auto p = pressure(u, kind);
      for (int m = 0; m < 4; ++m) {
        PlainMatrix sum = plain_commutator(h, moment(kind, m));
        for (int k = 0; k < 3; ++k) {
          const PlainMatrix higher =
              m == 0 ? moment(kind, k + 1)
                     : PlainMatrix::unpack(n_, p[tensor_index(m - 1, k)].data());
          sum = kind == neutrino ? sum - plain_commutator(self[k + 1], higher)
                                 : sum + plain_commutator(self[k + 1].conjugate(), higher);
        }
        std::ranges::copy(sum.pack(n_), &rate[plain_index(kind, m)]);
      }
    }
  }

  void mix(PlainGrid& u, double dt) const {
    namespace odeint = boost::numeric::odeint;
    for (PlainCell& cell : u) {
      const auto rate = [&](const PlainCell& y, PlainCell& dy, double /*share*/) {
        mixing_rate(y, dy);
        for (double& value : dy) {
          value *= dt;
        }
      };
      odeint::integrate_adaptive(odeint::make_controlled<odeint::runge_kutta_fehlberg78<PlainCell>>(
                                     1e-10 * setup_.perturbation.amplitude, 1e-11),
                                 rate, cell, 0.0, 1.0, 1.0);
      limit(cell);
    }
  }

  const Case& setup_;
  Grid grid_;
  int n_;
  std::unique_ptr<moment::PreparedClosure> closure_;
};

}  // namespace

MomentFields plain_moment_run(const Case& setup, const MomentFields& initial, int steps) {
  MomentFields fields = initial;
  PlainGrid u(fields.field(0, 0, 0).size(), PlainCell(plain_size));
  const double scale = setup.density_scale_per_cm3();
  const auto for_each_value = [&](const std::function<void(double&, double&)>& visit) {
    for (int v = 0; v < plain_size; ++v) {
      for (std::size_t i = 0; i < u.size() && v % 9 < setup.flavors * setup.flavors; ++i) {
        visit(fields.field(v / 36, v / 9 % 4, v % 9)[i], u[i][v]);
      }
    }
  };
  for_each_value([&](double& field, double& plain) { plain = field / scale; });
  const PlainMoments solver(setup);
  for (int step = 0; step < steps; ++step) {
    solver.step(u, setup.time.end_s.value() / steps, step == 0, step == steps - 1);
  }
  for_each_value([&](double& field, double& plain) { field = plain * scale; });
  return fields;
}

}  // namespace moa::test
