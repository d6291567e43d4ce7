#pragma once

#include "methods/interface/method.hpp"

namespace moa {

/// One for each subgrid model. They give the final state and the asymptotic survival.
std::vector<Method> subgrid_methods();

}  // namespace moa
