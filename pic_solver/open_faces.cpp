#include "pic_solver/open_faces.hpp"

#include <map>

#include "core/base/minmod.hpp"
#include "core/problem/local_rays.hpp"

namespace moa::pic {
namespace {

std::size_t number_of_local_cell(const Block& block, const Index3& cell) {
  return (static_cast<std::size_t>(cell[0]) * block.cells[1] + cell[1]) * block.cells[2] + cell[2];
}

/// Continues the first cells behind a face along a line. At a front the line is flat.
template <class Real>
void continue_beyond_face(const Block& lattice, int face, int ray, ParticleArray<Real>& values) {
  const int axis = axis_of_face(face);
  const std::ptrdiff_t outward = outward_sign(face) * values.layout().stride[axis];
  for_each_in_layer(lattice, face, 0, [&](const Index3& cell) {
    Real* first = values.at(ray, cell);
    for (int c = 0; c < values.components(); ++c, first += values.layout().component_stride) {
      const double slope =
          minmod(first[0] - first[-outward], first[-outward] - first[-2 * outward]);
      for (int distance = 1; distance <= lattice.margin[axis]; ++distance) {
        first[distance * outward] = static_cast<Real>(first[0] + distance * slope);
      }
    }
  });
}

}  // namespace

template <class Real>
OpenFaces<Real>::OpenFaces(const Plan& plan, const Block& domain, const Block& lattice,
                           const RayMotion& motion, Particles<Real>& particles)
    : plan_(plan),
      domain_(domain),
      lattice_(lattice),
      motion_(motion),
      particles_(particles),
      perturbation_(plan, domain),
      faces_(open_faces(plan.setup.domain)),
      inflow_of_cell_(lattice.cell_count()),
      crossed_(plan.rays.size()) {
  for (int ray = 0; ray < std::ssize(plan.rays); ++ray) {
    cells_per_s_.push_back(motion.cells_per_s(ray));
  }
  const ProfileOnGrid places(plan.setup, domain.grid);
  LocalRays local(plan.setup, plan.rays);
  std::map<ProfilePlace, int> numbers;
  const auto find_inflow = [&](const Index3& cell) {
    const ProfilePlace place =
        plan.initial.is_uniform() ? ProfilePlace() : places.place_of(domain_cell(lattice, cell));
    const auto [entry, is_new] = numbers.emplace(place, numbers.size());
    if (is_new) {
      inflows_per_cm3_.push_back(local.at(place));
    }
    inflow_of_cell_[number_of_local_cell(lattice, cell)] = entry->second;
  };
  for (const int face : faces_) {
    if (type_of_face(plan.setup.domain, face) != Face::inflow) {
      continue;
    }
    for (int depth = -lattice.margin[axis_of_face(face)]; depth < 0; ++depth) {
      for_each_in_layer(lattice, face, depth, find_inflow);
    }
  }
}

template <class Real>
bool OpenFaces<Real>::flies_in(int ray, int face) const {
  return outward_sign(face) * cells_per_s_[ray][axis_of_face(face)] < 0;
}

template <class Real>
auto OpenFaces<Real>::course_of(int ray, double time_s) const -> Course {
  const RayProgress progress = motion_.progress(ray, time_s);
  Course course{ray, progress.home, {}};
  for (const int face : faces_) {
    if (const int axis = axis_of_face(face); flies_in(ray, face)) {
      const double per_cell_s = 1 / std::abs(cells_per_s_[ray][axis]);
      course.approaches[axis] = {face, layer_at_depth(lattice_, face, -1),
                                 (0.5 + outward_sign(face) * progress.offset[axis]) * per_cell_s,
                                 per_cell_s};
    }
  }
  return course;
}

/// Beyond an edge of the box, a particle enters through the face that it reaches last.
template <class Real>
inline auto OpenFaces<Real>::entry_of(const Course& course, const Index3& cell) -> Entry {
  Entry last;
  for (int axis = 0; axis < 3; ++axis) {
    const Approach& approach = course.approaches[axis];
    const int further = outward_sign(approach.face) * (cell[axis] - approach.layer);
    const double wait_s = approach.wait_s + further * approach.wait_per_cell_s;
    if (approach.face >= 0 && further >= 0 && (last.face < 0 || wait_s > last.wait_s)) {
      last = {approach.face, wait_s};
    }
  }
  return last;
}

/// A particle's perturbation is that of the cell, far beyond the face, in which it would have
/// begun.
template <class Real>
void OpenFaces<Real>::set_to_inflow(const Course& course, const Index3& cell, int face) {
  const int ray = course.ray;
  if (type_of_face(plan_.setup.domain, face) == Face::vacuum) {
    particles_.matrices.clear(ray, cell);
    particles_.traces->clear(ray, cell);
    return;
  }
  Index3 origin = domain_.local(domain_cell(lattice_, cell));
  for (int axis = 0; axis < 3; ++axis) {
    origin[axis] -= course.home[axis];
  }
  const PerSpecies<double>& density_per_cm3 =
      inflows_per_cm3_[inflow_of_cell_[number_of_local_cell(lattice_, cell)]][ray];
  particles_.set_matrices(ray, cell,
                          perturbation_.particle(density_per_cm3, plan_.rays[ray].number, origin));
  particles_.set_traces(ray, cell, density_per_cm3);
}

template <class Real>
void OpenFaces<Real>::refill(const Team& team, double time_s) {
  team.share(static_cast<int>(plan_.rays.size()), [&](int ray) {
    const Course course = course_of(ray, time_s);
    for (const int face : faces_) {
      if (!flies_in(ray, face)) {
        continue;
      }
      for (int depth = -lattice_.margin[axis_of_face(face)]; depth < 0; ++depth) {
        for_each_in_layer(lattice_, face, depth, [&](const Index3& cell) {
          if (entry_of(course, cell).face == face) {
            set_to_inflow(course, cell, face);
          }
        });
      }
    }
  });
}

template <class Real>
void OpenFaces<Real>::count(int ray, const Index3& cell, int face, FaceFlows::Way way) {
  const PerSpecies<double> densities = particles_.densities(ray, cell);
  for (int kind = 0; kind < kind_count; ++kind) {
    for (int a = 0; a < particles_.flavors; ++a) {
      crossed_[ray].at(face, way, kind, a) += densities[kind][a];
    }
  }
}

template <class Real>
void OpenFaces<Real>::admit(const Course& course, const Index3& cell, const Entry& entry,
                            double step_s) {
  const int ray = course.ray;
  Real* const particle = particles_.matrices.at(ray, cell);
  const std::ptrdiff_t stride = particles_.matrices.layout().component_stride;
  const int components = particles_.matrices.components();
  std::array<Real, std::size_t{2} * stored_size(max_flavors)> mixed{};
  for (int c = 0; c < components; ++c) {
    mixed[c] = particle[c * stride];
  }
  set_to_inflow(course, cell, entry.face);
  count(ray, cell, entry.face, FaceFlows::entered);
  const auto share_inside = static_cast<Real>(std::clamp(1 - entry.wait_s / step_s, 0.0, 1.0));
  for (int c = 0; c < components; ++c) {
    particle[c * stride] += share_inside * (mixed[c] - particle[c * stride]);
  }
}

template <class Real>
void OpenFaces<Real>::pass_through(const Team& team, double start_s, double end_s) {
  team.share(static_cast<int>(plan_.rays.size()), [&](int ray) {
    crossed_[ray] = {};
    const Course start = course_of(ray, start_s);
    const Index3 end = motion_.progress(ray, end_s).home;
    const auto ends_within = [&](const Index3& cell, int axis) {
      return lattice_.margin[axis] == 0 ||
             is_within(lattice_, axis, cell[axis] + end[axis] - start.home[axis]);
    };
    // The first axis along which a particle ends outside, or 3.
    const auto axis_of_exit = [&](const Index3& cell) {
      int axis = 0;
      while (axis < 3 && ends_within(cell, axis)) {
        ++axis;
      }
      return axis;
    };
    for (const int face : faces_) {
      const int axis = axis_of_face(face);
      if (end[axis] == start.home[axis]) {
        continue;
      }
      if (flies_in(ray, face)) {
        for_each_in_layer(lattice_, face, -1, [&](const Index3& cell) {
          const Entry entry = entry_of(start, cell);
          if (entry.face == face && axis_of_exit(cell) == 3) {
            admit(start, cell, entry, end_s - start_s);
          }
        });
      } else {
        for_each_in_layer(lattice_, face, 0, [&](const Index3& cell) {
          if (is_inside(lattice_, cell) && axis_of_exit(cell) == axis) {
            count(ray, cell, face, FaceFlows::left);
          }
        });
      }
    }
  });
}

template <class Real>
void OpenFaces<Real>::add_crossings(FaceFlows& crossed) const {
  FaceFlows sum;
  for (const FaceFlows& of_ray : crossed_) {
    sum.add(of_ray);
  }
  lattice_.ranks.sum(sum.values());
  crossed.add(sum);
}

template <class Real>
void OpenFaces<Real>::continue_outward(const Team& team) {
  team.share(static_cast<int>(plan_.rays.size()), [&](int ray) {
    for (const int face : faces_) {
      if (flies_in(ray, face)) {
        continue_beyond_face(lattice_, face, ray, particles_.matrices);
        continue_beyond_face(lattice_, face, ray, *particles_.traces);
      }
    }
  });
}

template class OpenFaces<double>;
template class OpenFaces<float>;

}  // namespace moa::pic
