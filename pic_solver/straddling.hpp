// A particle is counted at a face when its centre crosses it, but its shape crosses bit by bit, and
// that is what the cells show. This finds the difference, so that the sampled number balances.
#pragma once

#include "pic_solver/compensation.hpp"
#include "pic_solver/lattice_cells.hpp"
#include "pic_solver/particles.hpp"
#include "pic_solver/ray_motion.hpp"

namespace moa::pic {

/// For each local index along an axis, the share of a particle that a sample puts within the
/// domain.
inline std::vector<double> shares_within(const Plan& plan, const Block& lattice, int axis,
                                         double offset) {
  const int order = plan.setup.pic.shape_order;
  const ShapeWeights shape = shape_at(order, offset);
  const CompensationTaps taps =
      plan.compensated ? compensation_taps(order, 1) : CompensationTaps{1};
  std::vector<double> shares(lattice.cells[axis], 1.0);
  for (int index = 0; index < lattice.cells[axis]; ++index) {
    const int depth = std::min(depth_behind(lattice, 2 * axis, index),
                               depth_behind(lattice, 2 * axis + 1, index));
    if (lattice.margin[axis] == 0 || depth >= lattice.margin[axis]) {
      continue;
    }
    shares[index] = 0;
    for (int t = 0; t <= order; ++t) {
      for (int d = -compensation_reach; d <= compensation_reach; ++d) {
        const bool lands_within = is_within(lattice, axis, index + shape.first + t + d);
        shares[index] += lands_within ? shape.weights[t] * taps[std::abs(d)] : 0;
      }
    }
  }
  return shares;
}

/// What one ray's shapes have carried over the faces beyond what its centres have.
///
/// With s a particle's share within the domain and h whether its home is, along each axis,
///
///   s_x s_y s_z − h_x h_y h_z = (s_x − h_x) h_y h_z + s_x (s_y − h_y) h_z + s_x s_y (s_z − h_z)
///
/// and each term belongs to the faces of one axis.
template <class Real>
FaceFlows straddling_of_ray(const Plan& plan, const Block& lattice,
                            const Particles<Real>& particles, int ray, const Vector3& offset) {
  std::array<std::vector<double>, 3> shares;
  for (int axis = 0; axis < 3; ++axis) {
    shares[axis] = shares_within(plan, lattice, axis, offset[axis]);
  }
  const auto excess_share = [&](int of_axis, const Index3& cell) {
    double product = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const double home = is_within(lattice, axis, cell[axis]) ? 1 : 0;
      const double share = shares[axis][cell[axis]];
      if (axis == of_axis) {
        product *= share - home;
      } else {
        product *= axis < of_axis ? share : home;
      }
    }
    return product;
  };
  FaceFlows flows;
  for (const int face : open_faces(plan.setup.domain)) {
    const int axis = axis_of_face(face);
    const bool enters = type_of_face(plan.setup.domain, face) == Face::inflow &&
                        outward_sign(face) * plan.rays[ray].direction.velocity[axis] < 0;
    // In a thin domain, each layer belongs to the nearer face.
    const int half = (domain_cells(lattice, axis) + (is_high_face(face) ? 1 : 0)) / 2;
    for (int depth = -lattice.margin[axis]; depth < std::min(lattice.margin[axis], half); ++depth) {
      for_each_in_layer(lattice, face, depth, [&](const Index3& cell) {
        const double excess = excess_share(axis, cell);
        if (excess == 0) {
          return;
        }
        const PerSpecies<double> densities = particles.densities(ray, cell);
        for (int kind = 0; kind < kind_count; ++kind) {
          for (int a = 0; a < particles.flavors; ++a) {
            flows.at(face, enters ? FaceFlows::entered : FaceFlows::left, kind, a) +=
                (enters ? excess : -excess) * densities[kind][a];
          }
        }
      });
    }
  }
  return flows;
}

/// The same for all rays and ranks, in units of the density scale. Collective.
template <class Real>
FaceFlows straddling(const Plan& plan, const Block& lattice, const Particles<Real>& particles,
                     const RayMotion& motion, double time_s) {
  std::vector<FaceFlows> of_rays(plan.rays.size());
#pragma omp parallel for schedule(static) if (lattice.grid.dimensions() > 1)
  for (int ray = 0; ray < static_cast<int>(of_rays.size()); ++ray) {
    of_rays[ray] =
        straddling_of_ray(plan, lattice, particles, ray, motion.progress(ray, time_s).offset);
  }
  FaceFlows sum;
  for (const FaceFlows& flows : of_rays) {
    sum.add(flows);
  }
  lattice.ranks.sum(sum.values());
  return sum;
}

}  // namespace moa::pic
