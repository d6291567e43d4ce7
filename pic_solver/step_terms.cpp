#include "pic_solver/step_terms.hpp"

#include "core/base/constants.hpp"
#include "core/physics/hamiltonian.hpp"

namespace moa::pic {

StepTerms::StepTerms(const Plan& plan)
    : flavors_(plan.setup.flavors),
      coupling_per_s_(self_coupling_per_s(plan.setup)),
      frame_(plan.needs.frame),
      hamiltonian_(plan, frame_),
      rates_(plan.has_local_collisions() ? std::vector<CollisionRates>()
                                         : plan.background.collisions),
      offsets_(4 * stored_size(flavors_)),
      own_(plan.setup.group_count() * kind_count) {
  for (OwnTerms& terms : own_) {
    terms.drive.fill(1);
  }
}

void StepTerms::set(double start_s, double length_s) {
  if (length_s != length_s_) {
    set_length(length_s);
  }
  if (hamiltonian_.exists()) {
    const std::vector<PackedMatrix>& turns = hamiltonian_.own_turn(start_s, length_s);
    for (std::size_t s = 0; s < own_.size(); ++s) {
      own_[s].hamiltonian = turns[s];
    }
  }
}

void StepTerms::set_length(double length_s) {
  length_s_ = length_s;

  // The frame adds multiples of I_e, which is the first stored component of each moment.
  offsets_[0] = frame_.shift_per_s * length_s;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    offsets_[(1 + axis) * stored_size(flavors_)] =
        -constants::light_speed_cm_per_s * frame_.carrier_per_cm[axis] * length_s;
  }

  // Scattering spares the isotropic part of a coherence, so it has no factor for a whole particle.
  for (std::size_t s = 0; s < rates_.size(); ++s) {
    for (int c = flavors_; c < flavors_ * flavors_; ++c) {
      own_[s].drive[c] = drive_factor(rates_[s].absorption_per_s[c] * length_s);
    }
  }
}

}  // namespace moa::pic
