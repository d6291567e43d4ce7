#include "moment_solver/open_faces.hpp"

#include <map>

#include "core/base/constants.hpp"
#include "core/base/minmod.hpp"
#include "core/physics/half_flux.hpp"

namespace moa::moment {
namespace {

PackedMatrix rate_under(int flavors, const PackedMatrix& h, const PackedMatrix& rho) {
  PackedMatrix rate{};
  const auto find = [&]<int Flavors>() {
    std::ranges::copy(
        von_neumann_rate(to_hermitian<double, Flavors>(h), to_hermitian<double, Flavors>(rho))
            .packed,
        rate.begin());
  };
  if (flavors == 2) {
    find.template operator()<2>();
  } else {
    find.template operator()<3>();
  }
  return rate;
}

/// Of all groups together, over c.
PerSpecies<double> inward_flux_per_cm3(const Case& gas, int face) {
  Vector3 inward{};
  inward[axis_of_face(face)] = -outward_sign(face);
  PerSpecies<double> flux{};
  for_each_index({gas.group_count(), kind_count, gas.flavors}, [&](const Index3& index) {
    const auto [group, kind, flavor] = index;
    const Species& species = gas.groups[group].species[kind][flavor];
    if (species.density_per_cm3 > 0) {
      flux[kind][flavor] += species.density_per_cm3 *
                            half_flux_factor(gas.groups[group].angular_shape, species, inward);
    }
  });
  return flux;
}

}  // namespace

template <class Real>
OpenFaces<Real>::OpenFaces(const Problem& problem, const Block& block, const Storage& storage,
                           const PreparedClosure& closure)
    : problem_(problem),
      block_(block),
      storage_(storage),
      closure_(closure),
      perturbation_(problem, block),
      flavors_(problem.setup.flavors) {
  sides_.reserve(face_count);
  for (const int face : open_faces(problem.setup.domain)) {
    const int axis = axis_of_face(face);
    if (block.position[axis] == (is_high_face(face) ? block.parts[axis] - 1 : 0)) {
      add_side(face);
    }
  }
  block.ranks.sum(entering_per_cm3_s_.values());
}

template <class Real>
void OpenFaces<Real>::add_side(int face) {
  const int axis = axis_of_face(face);
  const Index3 order = block_.grid.storage_order();
  const auto across = static_cast<int>(std::ranges::find(order, axis) - order.begin());
  Index3 extent = to_storage(order, block_.cells);
  extent[across] = 1;
  Side& side = sides_.emplace_back(Side{face});
  for_each_index(extent, [&](const Index3& in_storage) {
    side.cells.push_back(from_storage(order, in_storage));
    side.cells.back()[axis] = is_high_face(face) ? block_.cells[axis] - 1 : 0;
  });
  const std::size_t diagonals =
      side.cells.size() * problem_.setup.group_count() * kind_count * flavors_;
  side.outside.resize(4 * diagonals * flavors_);
  side.crossed.resize(diagonals);
  FaceArrays<Real>& arrays = arrays_[across][face % 2];
  arrays = {side.outside.data(),
            side.crossed.data(),
            {std::ptrdiff_t{extent[1]} * extent[2], extent[2], 1},
            std::ssize(side.cells)};
  arrays.stride[across] = 0;
  if (type_of_face(problem_.setup.domain, face) == Face::inflow) {
    find_inflows(side);
  }
}

template <class Real>
void OpenFaces<Real>::find_inflows(Side& side) {
  const int axis = axis_of_face(side.face);
  const Grid& grid = block_.grid;
  const double crossings_per_s = constants::light_speed_cm_per_s / grid.spacing_cm(axis) /
                                 static_cast<double>(grid.cell_count());
  const ProfileOnGrid places(problem_.setup, grid);
  LocalCase local(problem_.setup);
  std::map<ProfilePlace, std::pair<std::size_t, PerSpecies<double>>> known;
  for (Index3 cell : side.cells) {
    cell[axis] += outward_sign(side.face);
    const ProfilePlace place = places.place_of(block_.global(cell));
    if (!known.contains(place)) {
      const Case& gas = local.at(place);
      known[place] = {inflows_.size(), inward_flux_per_cm3(gas, side.face)};
      inflows_.push_back({InitialState(gas), Background(gas)});
    }
    const auto& [number, flux_per_cm3] = known[place];
    side.inflows.push_back(number);
    for (int kind = 0; kind < kind_count; ++kind) {
      for (int a = 0; a < flavors_; ++a) {
        entering_per_cm3_s_.at(side.face, FaceFlows::entered, kind, a) +=
            crossings_per_s * flux_per_cm3[kind][a];
      }
    }
  }
  side.drawn.resize(side.cells.size() * problem_.setup.group_count());
}

/// It is that of the cell beyond the face from which light arrives at that time.
template <class Real>
void OpenFaces<Real>::begin_step(double start_s) {
  const int groups = problem_.setup.group_count();
  for (Side& side : sides_) {
    const int axis = axis_of_face(side.face);
    const int distance = 1 + static_cast<int>(constants::light_speed_cm_per_s * start_s /
                                              block_.grid.spacing_cm(axis));
    for (std::size_t i = 0; i < side.inflows.size(); ++i) {
      Index3 origin = side.cells[i];
      origin[axis] += outward_sign(side.face) * distance;
      for (int group = 0; group < groups; ++group) {
        side.drawn[i * groups + group] =
            perturbed_moments(perturbation_, closure_, group,
                              inflows_[side.inflows[i]].initial.groups[group], origin);
      }
    }
  }
}

/// To first order in the leads. Where a step is opaque that fails, and the collisions' part fades.
template <class Real>
CellMoments OpenFaces<Real>::led(const Inflow& inflow, int species, const CellMoments& moments,
                                 double mixing_lead_s, double collision_lead_s) const {
  const Background& terms = inflow.background;
  const bool mixes = mixing_lead_s != 0 && (terms.matter || !terms.vacuum.empty());
  const PackedMatrix h = mixes ? mixing_lead_s * terms.hamiltonian(species) : PackedMatrix{};
  CellMoments result = moments;
  for (int m = 0; m < 4; ++m) {
    const PackedMatrix turn = mixes ? rate_under(flavors_, h, moments[m]) : PackedMatrix{};
    for (int c = 0; c < flavors_ * flavors_; ++c) {
      result[m][c] += turn[c];
      if (terms.has_collisions()) {
        const CollisionRates& rates = terms.collisions[species];
        const double depth = collision_lead_s *
                             (rates.absorption_per_s[c] + (m > 0 ? rates.scattering_per_s[c] : 0));
        const double excess = moments[m][c] - (m == 0 ? rates.equilibrium_per_cm3[c] : 0);
        result[m][c] -= excess * depth / (1 + 4 * depth * depth);
      }
    }
  }
  return result;
}

template <class Real>
void OpenFaces<Real>::set_outside(int species, double mixing_lead_s, double collision_lead_s) {
  const int groups = problem_.setup.group_count();
  const int size = flavors_ * flavors_;
  const double inverse_scale = 1 / problem_.setup.density_scale_per_cm3();
  for (Side& side : sides_) {
    const std::size_t cells = side.cells.size();
    Real* const outside = &side.outside[cells * 4 * size * species];
    for (std::size_t i = 0; i < side.inflows.size(); ++i) {
      const CellMoments moments =
          led(inflows_[side.inflows[i]], species,
              side.drawn[i * groups + species / kind_count][species % kind_count], mixing_lead_s,
              collision_lead_s);
      for (int m = 0; m < 4; ++m) {
        for (int c = 0; c < size; ++c) {
          outside[(m * size + c) * cells + i] = static_cast<Real>(inverse_scale * moments[m][c]);
        }
      }
    }
  }
}

/// With a limiter the line is limited too, and flat enough that the first cell beyond the face
/// holds no negative number.
template <class Real>
void OpenFaces<Real>::continue_outward(Real* data) const {
  const Layout& layout = storage_.layout;
  const bool is_limited = !is_linear(problem_.setup.moment.reconstruction);
  for (const Side& side : sides_) {
    const int axis = axis_of_face(side.face);
    const std::ptrdiff_t outward = outward_sign(side.face) * layout.stride[axis];
    const auto slope_at = [&](const Real* last) {
      const double slope = last[0] - last[-outward];
      return is_limited ? minmod(slope, last[-outward] - last[-2 * outward]) : slope;
    };
    for (const Index3& cell : side.cells) {
      Real* last = data + layout.offset(cell);
      double trace = 0;
      double fall = 0;
      for (int a = 0; a < flavors_; ++a) {
        trace += last[a * layout.component_stride];
        fall -= slope_at(last + a * layout.component_stride);
      }
      const double share =
          is_limited && fall > std::max(trace, 0.0) ? std::max(trace, 0.0) / fall : 1;
      for (int variable = 0; variable < layout.components; ++variable) {
        const double slope = share * slope_at(last);
        for (int distance = 1; distance <= storage_.halo[axis]; ++distance) {
          last[distance * outward] = static_cast<Real>(last[0] + distance * slope);
        }
        last += layout.component_stride;
      }
    }
  }
}

template <class Real>
void OpenFaces<Real>::end_step() {
  FaceFlows outflow;
  for (Side& side : sides_) {
    double* crossed = side.crossed.data();
    for_each_index({problem_.setup.group_count(), kind_count, flavors_}, [&](const Index3& index) {
      double& sum = outflow.at(side.face, FaceFlows::left, index[1], index[2]);
      for (std::size_t i = 0; i < side.cells.size(); ++i) {
        sum += outward_sign(side.face) * std::exchange(*crossed++, 0);
      }
    });
  }
  block_.ranks.sum(outflow.values());
  net_outflow_.add(outflow);
}

template <class Real>
FaceFlows OpenFaces<Real>::flows_per_cm3(double time_s) const {
  FaceFlows flows;
  flows.add(net_outflow_,
            problem_.setup.density_scale_per_cm3() / static_cast<double>(block_.grid.cell_count()));
  for_each_index({face_count, kind_count, flavors_}, [&](const Index3& index) {
    const auto [face, kind, a] = index;
    const double entered = time_s * entering_per_cm3_s_.at(face, FaceFlows::entered, kind, a);
    flows.at(face, FaceFlows::entered, kind, a) = entered;
    flows.at(face, FaceFlows::left, kind, a) += entered;
  });
  return flows;
}

template class OpenFaces<double>;
template class OpenFaces<float>;

}  // namespace moa::moment
