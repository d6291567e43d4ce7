// The two versions of the plug-ins' C interface, each as a Closure.
#pragma once

#include "moa/closure.hpp"
#include "moa/closure2.hpp"
#include "moment_solver/closures/closure.hpp"

namespace moa::moment {

using PlainMoments = std::array<closure::Matrix, 4>;

/// P^jk by rows.
using PlainPressure = std::array<closure::Matrix, 9>;

/// Version 1 works on plain complex matrices, one cell at a time.
PlainPressure call_plugin(const MoaClosure& plugin, int flavors, const PlainMoments& own,
                          const PlainMoments& other);

CellMoments packed_moments(int flavors, const PlainMoments& plain);

/// `exported` must outlive the closure.
Closure closure_from(const MoaClosure& exported, const Plugin& origin);
Closure closure_from(const MoaClosure2& exported, const Plugin& origin);

}  // namespace moa::moment
