// Open faces for a lattice whose kernels know only periodic ones. The lattice has a margin of cells
// beyond each open face, and wraps around at the ends of those:
//
//        margin   |        domain        |  margin
//     →   →   →   |  →   →   →   →   →   |  →   →   →      one ray that flies upward
//     set to the  face                 face  go on as before,
//     inflow before each step                and wrap around
//
// So a particle that has left soon becomes one that waits to enter. The margins' particles fill the
// shapes of the cells at the faces, and their fields act on the particles nearby.
#pragma once

#include "pic_solver/lattice_cells.hpp"
#include "pic_solver/particles.hpp"
#include "pic_solver/ray_motion.hpp"
#include "pic_solver/team.hpp"

namespace moa::pic {

template <class Real>
class OpenFaces {
 public:
  /// `domain` is the rank's block without the margins. All arguments must outlive it.
  OpenFaces(const Plan& plan, const Block& domain, const Block& lattice, const RayMotion& motion,
            Particles<Real>& particles);

  /// Gives the particles that have yet to enter the state of their face.
  void refill(const Team& team, double time_s);

  /// After the mixing of a step, and before its moves. Counts the particles that the step carries
  /// over a face. One that enters has mixed for the whole step, and is set back to its own share.
  void pass_through(const Team& team, double start_s, double end_s);

  /// Adds those counts to `crossed`, in units of the density scale. Collective.
  void add_crossings(FaceFlows& crossed) const;

  /// For a sample: replaces the particles that have yet to enter by a smooth continuation of those
  /// inside. The kink between the two would make the cells at a face only first-order accurate.
  void continue_outward(const Team& team);

 private:
  /// How the particles of a ray approach the face of one axis through which they enter.
  struct Approach {
    int face = -1;      // none on a periodic axis, and for a ray along the faces
    int layer = 0;      // the local index of the first cells beyond it
    double wait_s = 0;  // of their particles, until they reach it
    double wait_per_cell_s = 0;
  };

  /// A ray at one time.
  struct Course {
    int ray;
    Index3 home;  // as in `RayProgress`
    std::array<Approach, 3> approaches;
  };

  struct Entry {
    int face = -1;      // none, for a particle that is inside or has left
    double wait_s = 0;  // until it enters
  };

  [[nodiscard]] bool flies_in(int ray, int face) const;
  [[nodiscard]] Course course_of(int ray, double time_s) const;
  [[nodiscard]] static Entry entry_of(const Course& course, const Index3& cell);
  void set_to_inflow(const Course& course, const Index3& cell, int face);
  void admit(const Course& course, const Index3& cell, const Entry& entry, double step_s);
  void count(int ray, const Index3& cell, int face, FaceFlows::Way way);

  const Plan& plan_;
  const Block& domain_;
  const Block& lattice_;
  const RayMotion& motion_;
  Particles<Real>& particles_;
  Perturbation perturbation_;
  std::vector<int> faces_;
  std::vector<Vector3> cells_per_s_;  // of each ray

  /// The densities of all rays at each place on an inflow face, and for each local cell beyond
  /// such a face the number of its place.
  std::vector<std::vector<PerSpecies<double>>> inflows_per_cm3_;
  std::vector<int> inflow_of_cell_;

  std::vector<FaceFlows> crossed_;  // by each ray in the last step
};

}  // namespace moa::pic
