#pragma once

#include "methods/interface/method.hpp"

namespace moa {

inline constexpr const char* moment_method_name = "moment";

Method moment_method();

/// The modes with at least four cells in a wavelength. The scheme damps shorter ones away.
/// `linear7` damps less, and keeps those with three.
theory::Wavevectors resolved_modes(Grid grid, Reconstruction reconstruction);

/// The modes of the closure on the moment solver's grid.
Expectation expect_moments(const CaseTheory& run);

}  // namespace moa
