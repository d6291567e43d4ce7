#include "pic_solver/opacity_fields.hpp"

#include "core/base/minmod.hpp"
#include "core/problem/local_case.hpp"
#include "pic_solver/lattice_cells.hpp"

namespace moa::pic {

OpacityFields::OpacityFields(const Plan& plan, const Block& lattice)
    : flavors_(plan.setup.flavors),
      species_(plan.setup.group_count() * kind_count),
      cells_(to_storage(lattice.grid.storage_order(), lattice.cells)) {
  const ProfileOnGrid places(plan.setup, plan.needs.grid);
  for (int axis = 0; axis < 3; ++axis) {
    if (plan.background.collisions_vary && places.changes_along(axis)) {
      axes_.push_back(axis);
    }
  }
  values_.resize(index_of(absorption, 0, 0, {cells_[0], 0, 0}));
  const double scale_per_cm3 = plan.setup.density_scale_per_cm3();
  LocalCase local(plan.setup);
  const auto rates_beside = [&](Index3 cell, int axis, int distance) {
    cell[axis] += distance;
    return collision_rates(local.at(places.place_of(domain_cell(lattice, cell))));
  };
  const Index3 order = lattice.grid.storage_order();
  for_each_index(cells_, [&](const Index3& in_storage) {
    const Index3 cell = from_storage(order, in_storage);
    std::vector<std::vector<CollisionRates>> rates{rates_beside(cell, 0, 0)};
    for (const int axis : axes_) {
      rates.push_back(rates_beside(cell, axis, -1));
      rates.push_back(rates_beside(cell, axis, 1));
    }
    for_each_index({species_, flavors_, quantity_count}, [&](const Index3& index) {
      const auto [species, a, quantity] = index;
      const auto value = [&](std::size_t which) {
        const CollisionRates& one = rates[which][species];
        return std::array{one.absorption_per_s[a], one.equilibrium_per_cm3[a] / scale_per_cm3,
                          one.scattering_per_s[a]}[quantity];
      };
      double* own = &values_[index_of(static_cast<Quantity>(quantity), species, a, in_storage)];
      own[0] = value(0);
      for (std::size_t i = 0; i < axes_.size(); ++i) {
        const double below = value(0) - value(2 * i + 1);
        const double above = value(2 * i + 2) - value(0);
        own[(i + 1) * slope_stride()] = minmod(2 * minmod(below, above), (below + above) / 2);
      }
    });
  });
}

std::size_t OpacityFields::index_of(Quantity quantity, int species, int flavor,
                                    const Index3& in_storage) const {
  const std::size_t row = static_cast<std::size_t>(in_storage[0]) * cells_[1] + in_storage[1];
  const std::size_t field =
      ((row * species_ + species) * flavors_ + flavor) * quantity_count + quantity;
  return field * (1 + axes_.size()) * cells_[2] + in_storage[2];
}

bool OpacityFields::acts(Quantity quantity, int group, const RunPlace& place) const {
  for (int species = group * kind_count; species < (group + 1) * kind_count; ++species) {
    for (int a = 0; a < flavors_; ++a) {
      const double* first = values(quantity, species, a, place);
      if (*std::max_element(first, first + place.count) > 0) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace moa::pic
