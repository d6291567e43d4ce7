#pragma once

#include <cmath>
#include <numeric>
#include <span>

namespace moa {

inline double mean(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The root mean square of the distances from the mean.
inline double scatter(std::span<const double> values) {
  const double average = mean(values);
  double squares = 0;
  for (const double value : values) {
    squares += (value - average) * (value - average);
  }
  return std::sqrt(squares / static_cast<double>(values.size()));
}

}  // namespace moa
