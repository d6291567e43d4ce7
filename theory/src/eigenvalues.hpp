// Eigen's solver is slow to compile, so it has a file of its own.
#pragma once

#include <complex>
#include <optional>
#include <vector>

namespace moa::theory {

/// The eigenvalue with the largest imaginary part, of a real matrix of `size` rows, by rows. None
/// if the iteration does not converge.
std::optional<std::complex<double>> highest_eigenvalue(const std::vector<double>& matrix, int size);

}  // namespace moa::theory
