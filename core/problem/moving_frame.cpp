#include "core/problem/moving_frame.hpp"

#include <complex>

#include "core/base/constants.hpp"
#include "core/base/packing.hpp"
#include "core/mesh/translate.hpp"
#include "core/physics/hamiltonian.hpp"
#include "core/physics/lepton_rays.hpp"
#include "core/problem/local_case.hpp"

namespace moa {
namespace {

/// The pairs of the electron flavor come first.
int electron_pairs(int flavors) { return flavors - 1; }

/// H_M is this times I_e.
double matter_rate_per_s(const Background& terms) { return terms.matter ? (*terms.matter)[0] : 0; }

/// Multiplies the coherences of the electron flavor with the others by exp(i `phase`).
PackedMatrix with_electron_phase(int flavors, PackedMatrix m, double phase) {
  const std::complex<double> factor = std::polar(1.0, phase);
  for (int pair = 0; pair < electron_pairs(flavors); ++pair) {
    set_coherence(m, flavors, pair, factor * coherence_of(flavors, m, pair));
  }
  return m;
}

}  // namespace

MovingFrame make_frame(const Problem& problem, const Grid& grid, bool turns) {
  MovingFrame frame{.carrier_per_cm = grid.carrier_per_cm};
  if (!turns || !problem.is_homogeneous()) {
    return frame;
  }
  Case focused = problem.setup;
  focused.pic = {.direction_set = DirectionSet::focused};
  const LeptonRays leptons(problem.setup, make_rays(focused).rays, 0);
  // A fast mode resonates with the neutrinos on the shallow side of the crossing.
  if (const std::optional<Vector3> velocity = leptons.shallow_side_velocity()) {
    frame.shift_per_s = -(leptons.precession_per_s(*velocity) +
                          constants::light_speed_cm_per_s * dot(*velocity, frame.carrier_per_cm));
  }
  frame.holds_matter = true;
  frame.frequency_per_s = matter_rate_per_s(problem.background) - frame.shift_per_s;
  return frame;
}

bool vacuum_mixes_electron_flavor(const Case& setup) {
  const PackedMatrix h = vacuum_hamiltonian(setup, 0);
  for (int pair = 0; pair < electron_pairs(setup.flavors); ++pair) {
    if (h[real_index(setup.flavors, pair)] != 0 || h[imag_index(setup.flavors, pair)] != 0) {
      return true;
    }
  }
  return false;
}

void leave_frame(const MovingFrame& frame, const Block& block, double time_s,
                 MomentFields& fields) {
  translate(block, constants::light_speed_cm_per_s * time_s * frame.drift, fields);
  if (frame.carrier_per_cm == Vector3{} && frame.frequency_per_s == 0) {
    return;
  }
  // Apart, so that a large Ωt leaves K·x its digits.
  const std::complex<double> in_time = std::polar(1.0, -frame.frequency_per_s * time_s);
  std::vector<std::complex<double>> wave;
  for_each_index(block.cells, [&](const Index3& cell) {
    const Vector3 position_cm = block.grid.center_cm(block.global(cell));
    wave.push_back(in_time * std::polar(1.0, dot(frame.carrier_per_cm, position_cm)));
  });
  const int flavors = fields.flavors();
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int moment = 0; moment < fields.moments(); ++moment) {
      for (int pair = 0; pair < electron_pairs(flavors); ++pair) {
        const std::span<double> re = fields.field(kind, moment, real_index(flavors, pair));
        const std::span<double> im = fields.field(kind, moment, imag_index(flavors, pair));
        for (std::size_t i = 0; i < wave.size(); ++i) {
          // These fields hold ρ̄, the conjugate of what has the carrier.
          const std::complex<double> value =
              (kind == neutrino ? wave[i] : std::conj(wave[i])) * std::complex(re[i], im[i]);
          re[i] = value.real();
          im[i] = value.imag();
        }
      }
    }
  }
}

OwnHamiltonian::OwnHamiltonian(const Problem& problem, const MovingFrame& frame)
    : flavors_(problem.setup.flavors), frequency_per_s_(frame.frequency_per_s) {
  Background terms = problem.background;
  if (frame.holds_matter) {
    terms.matter.reset();
  }
  exists_ = !terms.vacuum.empty() || terms.matter;
  for (int species = 0; species < problem.setup.group_count() * kind_count; ++species) {
    hamiltonians_.push_back(terms.hamiltonian(species));
  }
  double matter_per_s = 0;
  const auto take_rates_of = [&](const Background& local) {
    matter_per_s = std::max(matter_per_s, matter_rate_per_s(local));
    for (int species = 0; species < std::ssize(hamiltonians_); ++species) {
      rate_per_s_ = std::max(rate_per_s_, eigenvalue_spread(flavors_, local.hamiltonian(species)));
    }
  };
  take_rates_of(terms);
  if (terms.matter_varies) {
    for (const Case& local : telling_cases(problem.setup)) {
      take_rates_of(Background(local));
    }
  }
  name_ = 2 * matter_per_s > rate_per_s_ ? "the matter term" : "the vacuum term";
  turns_.resize(hamiltonians_.size());
}

const std::vector<PackedMatrix>& OwnHamiltonian::first_turns(double span_s) {
  if (remembered_[0].span_s != span_s) {
    std::swap(remembered_[0], remembered_[1]);
  }
  FirstTurns& first = remembered_[0];
  if (first.span_s != span_s || first.turns.empty()) {
    first.span_s = span_s;
    first.turns.clear();
    for (const PackedMatrix& h : hamiltonians_) {
      first.turns.push_back(frequency_per_s_ == 0
                                ? span_s * h
                                : turn_seen_from_frame(flavors_, h, frequency_per_s_, span_s));
    }
  }
  return first.turns;
}

const std::vector<PackedMatrix>& OwnHamiltonian::own_turn(double start_s, double span_s) {
  if (!exists_) {
    return turns_;
  }
  const std::vector<PackedMatrix>& first = first_turns(span_s);
  if (frequency_per_s_ == 0) {
    return first;
  }
  for (std::size_t s = 0; s < first.size(); ++s) {
    turns_[s] = with_electron_phase(flavors_, first[s], frequency_per_s_ * start_s);
  }
  return turns_;
}

}  // namespace moa
