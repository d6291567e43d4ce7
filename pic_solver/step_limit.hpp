// The frame in which the PIC runs, and the longest step that it may take there.
#pragma once

#include "core/physics/rays.hpp"
#include "core/solver.hpp"

namespace moa::pic {

/// Whether the `high_order` scheme applies. Radial beams have no deposit to compensate, and no
/// self-interaction to limit their step, so they run alike in both schemes.
bool is_high_order(const Problem& problem);

/// Whether a particle may cross a whole cell in a step. Collisions, profiles and open faces need it
/// to belong to the cell that is nearest, and then it can cross only half of one.
bool crosses_whole_cells(const Problem& problem);

MovingFrame choose_frame(const Problem& problem, const Grid& grid, const std::vector<Ray>& rays);

StepLimit step_limit(const Problem& problem, const Grid& grid, const MovingFrame& frame,
                     const std::vector<Ray>& rays);

}  // namespace moa::pic
