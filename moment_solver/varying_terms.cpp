#include "moment_solver/varying_terms.hpp"

#include "core/base/constants.hpp"
#include "core/physics/hamiltonian.hpp"

namespace moa::moment {
namespace {

int species_with_own_collisions(const Problem& problem) {
  return problem.has_local_collisions() ? problem.setup.group_count() * kind_count : 0;
}

/// Steps differ by round-off from one sample to the next. Cut to 40 bits they are equal, so the
/// exponentials are kept, and do not depend on where a run was resumed.
double without_round_off(double step_s) {
  constexpr int bits = 40;
  const int exponent = std::ilogb(step_s) - bits;
  return std::ldexp(std::round(std::ldexp(step_s, -exponent)), exponent);
}

/// values[k] *= factor(left[k])
template <class Real, class Factor>
void decay_row(Real* values, const double* left, int count, const Factor& factor) {
#pragma omp simd
  for (int k = 0; k < count; ++k) {
    values[k] = static_cast<Real>(factor(left[k]) * values[k]);
  }
}

}  // namespace

template <class Real>
double VaryingTerms<Real>::bytes_per_cell(const Problem& problem, int real_bytes) {
  const int components =
      species_with_own_collisions(problem) * problem.setup.flavors * problem.setup.flavors;
  return (1 + 5.0 * components) * real_bytes + 1.0 * int{field_count} * components * sizeof(double);
}

template <class Real>
VaryingTerms<Real>::VaryingTerms(const Problem& problem, const Block& block, const Storage& storage)
    : problem_(problem),
      block_(block),
      layout_(storage.layout),
      order_(block.grid.storage_order()),
      cells_(to_storage(order_, block.cells)),
      flavors_(problem.setup.flavors),
      species_(species_with_own_collisions(problem)),
      scale_per_cm3_(problem.setup.density_scale_per_cm3()),
      terms_{.pitch = round_up(cells_[2] + 1, storage.padding),
             .components = species_ > 0 ? flavors_ * flavors_ : 0},
      fields_(index_of(cells_[0] * cells_[1], 0, density_rate, 0)) {
  const auto faces_along = [&](int axis) {
    return cells_[axis] + (block.grid.active(order_[axis]) ? 1 : 0);
  };
  terms_.stride[1] = terms_.drive(species_, 0);
  terms_.stride[0] = terms_.stride[1] * faces_along(1);
  for_kernels_ = AlignedArray<Real>(terms_.stride[0] * faces_along(0));
  terms_.values = for_kernels_.data();

  const ProfileOnGrid places(problem.setup, block.grid);
  LocalCase local(problem.setup);
  const double own_matter_per_s = matter_hamiltonian(problem.setup)[0];
  for_each_index(cells_, [&](const Index3& in_storage) {
    const Case& here = local.at(places.place_of(block.global(from_storage(order_, in_storage))));
    *terms_at(in_storage) = static_cast<Real>(matter_hamiltonian(here)[0] - own_matter_per_s);
    if (species_ > 0) {
      set_cell(in_storage, collision_rates(here));
    }
  });
  if (species_ > 0) {
    set_dissipation(places, local);
  }
}

template <class Real>
std::size_t VaryingTerms<Real>::index_of(int row, int species, Field field, int component) const {
  const std::size_t matrix =
      (static_cast<std::size_t>(row) * species_ + species) * field_count + field;
  return (matrix * flavors_ * flavors_ + component) * cells_[2];
}

template <class Real>
Real* VaryingTerms<Real>::terms_at(const Index3& in_storage) {
  return for_kernels_.data() + (terms_.at(in_storage) - terms_.values);
}

template <class Real>
void VaryingTerms<Real>::set_cell(const Index3& in_storage,
                                  const std::vector<CollisionRates>& rates) {
  const int row = in_storage[0] * cells_[1] + in_storage[1];
  for (int s = 0; s < species_; ++s) {
    for (int c = 0; c < terms_.components; ++c) {
      const auto field = [&](Field name) -> double& {
        return fields_[index_of(row, s, name, c) + in_storage[2]];
      };
      field(density_rate) = rates[s].absorption_per_s[c];
      field(flux_rate) = rates[s].absorption_per_s[c] + rates[s].scattering_per_s[c];
      field(equilibrium) = rates[s].equilibrium_per_cm3[c] / scale_per_cm3_;
    }
  }
}

/// A face keeps as much as the more transparent of its two sides needs. Beyond an open face nothing
/// collides, so that one keeps all.
template <class Real>
void VaryingTerms<Real>::set_dissipation(const ProfileOnGrid& places, LocalCase& local) {
  const Grid& grid = block_.grid;
  for (int along = 3 - grid.dimensions(); along < 3; ++along) {
    const int axis = order_[along];
    const double crossing_s = grid.spacing_cm(axis) / constants::light_speed_cm_per_s;
    Index3 faces = cells_;
    ++faces[along];
    for_each_index(faces, [&](const Index3& in_storage) {
      Index3 cell = block_.global(from_storage(order_, in_storage));
      const bool is_open = grid.open[axis] && cell[axis] % grid.cells[axis] == 0;
      const std::vector<CollisionRates> above = collision_rates(local.at(places.place_of(cell)));
      --cell[axis];
      const std::vector<CollisionRates> below = collision_rates(local.at(places.place_of(cell)));
      for (int s = 0; s < species_; ++s) {
        for (int c = 0; c < terms_.components; ++c) {
          const double depth =
              crossing_s * std::min(above[s].absorption_per_s[c] + above[s].scattering_per_s[c],
                                    below[s].absorption_per_s[c] + below[s].scattering_per_s[c]);
          terms_at(in_storage)[terms_.dissipation(s, along) + c * terms_.pitch] =
              static_cast<Real>(is_open ? 1 : 1 / std::max(1.0, depth));
        }
      }
    });
  }
}

template <class Real>
void VaryingTerms<Real>::set_step(double step_s) {
  step_s = without_round_off(step_s);
  if (species_ == 0 || std::exchange(step_s_, step_s) == step_s) {
    return;
  }
  const int rows = cells_[0] * cells_[1];
#pragma omp parallel for schedule(static) if (rows > 1)
  for (int row = 0; row < rows; ++row) {
    Real* const first = terms_at({row / cells_[1], row % cells_[1], 0});
    for_each_index({species_, 2, terms_.components}, [&](const Index3& index) {
      const auto [s, of_flux, c] = index;
      const double* rate_per_s = &fields_[index_of(row, s, of_flux ? flux_rate : density_rate, c)];
      double* left = &fields_[index_of(row, s, of_flux ? flux_left : density_left, c)];
      Real* drive = first + terms_.drive(s, of_flux) + c * terms_.pitch;
      // Only collisions may change the number, so the diagonal of N has no drive factor.
      const bool is_driven = of_flux || c >= flavors_;
      for (int k = 0; k < cells_[2]; ++k) {
        left[k] = even_decay(rate_per_s[k] * step_s, SplitPoint::between);
        drive[k] = static_cast<Real>(is_driven ? drive_factor(rate_per_s[k] * step_s) : 1);
      }
    });
  }
}

template <class Real>
void VaryingTerms<Real>::collide_row(int row, int species, SplitPoint point, Real* values,
                                     double* emitted) const {
  const int count = cells_[2];
  for (int m = 0; m < 4; ++m) {
    for (int c = 0; c < terms_.components; ++c, values += layout_.component_stride) {
      const double* left = &fields_[index_of(row, species, m == 0 ? density_left : flux_left, c)];
      if (m == 0 && c < flavors_) {
        const double* level = &fields_[index_of(row, species, equilibrium, c)];
        for (int k = 0; k < count; ++k) {
          const double factor = point == SplitPoint::between ? left[k] : std::sqrt(left[k]);
          const double before = values[k];
          values[k] = static_cast<Real>(before + (1 - factor) * (level[k] - before));
          emitted[k] += scale_per_cm3_ * (values[k] - before);
        }
      } else if (point == SplitPoint::between) {
        decay_row(values, left, count, [](double whole) { return whole; });
      } else if (point == SplitPoint::before) {
        decay_row(values, left, count, driven_decay_before);
      } else {
        decay_row(values, left, count, driven_decay_after);
      }
    }
  }
}

template <class Real>
void VaryingTerms<Real>::collide(const std::vector<Real*>& state, SplitPoint point,
                                 EmissionTally& tally) const {
  const int rows = cells_[0] * cells_[1];
#pragma omp parallel for schedule(static) if (rows > 1)
  for (int row = 0; row < rows; ++row) {
    const Index3 first{row / cells_[1], row % cells_[1], 0};
    for (int s = 0; s < species_; ++s) {
      collide_row(row, s, point, state[s] + layout_.offset(from_storage(order_, first)),
                  tally.row(first[0], first[1]));
    }
  }
}

template class VaryingTerms<double>;
template class VaryingTerms<float>;

}  // namespace moa::moment
