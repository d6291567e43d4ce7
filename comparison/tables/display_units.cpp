#include "comparison/tables/display_units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace moa {
namespace {

DisplayUnit rate_unit(int exponent) {
  if (exponent == 0) {
    return {{"1/s", "$\\mathrm{s}^{-1}$", "s⁻¹"}};
  }
  return {
      {fmt::format("1e{}/s", exponent), fmt::format("$10^{{{}}}\\,\\mathrm{{s}}^{{-1}}$", exponent),
       fmt::format("10<sup>{}</sup> s⁻¹", exponent)},
      std::pow(10, exponent)};
}

DisplayUnit time_unit(int exponent) {
  if (exponent == -9 || exponent == 0) {
    return {{exponent == 0 ? "s" : "ns"}, std::pow(10, exponent)};
  }
  return {{fmt::format("1e{} s", exponent), fmt::format("$10^{{{}}}\\,\\mathrm{{s}}$", exponent),
           fmt::format("10<sup>{}</sup> s", exponent)},
          std::pow(10, exponent)};
}

}  // namespace

DisplayUnits units_for_growth(double rate_per_s) {
  if (!(rate_per_s > 0) || (rate_per_s >= 1e9 && rate_per_s < 1e12)) {
    return {rate_unit(10), time_unit(-9)};
  }
  constexpr double e_folds_to_saturation = 20;
  const double thousands = std::floor(std::log10(e_folds_to_saturation / rate_per_s) / 3);
  return {rate_unit(static_cast<int>(std::floor(std::log10(rate_per_s)))),
          time_unit(3 * static_cast<int>(thousands))};
}

DisplayUnits units_for_growths(std::vector<double> rates_per_s) {
  std::erase_if(rates_per_s, [](double rate) { return !(rate > 0); });
  std::ranges::sort(rates_per_s);
  return units_for_growth(rates_per_s.empty() ? 0 : rates_per_s[rates_per_s.size() / 2]);
}

}  // namespace moa
