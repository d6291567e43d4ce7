// Units in which a case's rates and times are numbers of a few digits.
#pragma once

#include "io/tables/table.hpp"

namespace moa {

struct DisplayUnit {
  TableLabel label{};
  double size = 1;
};

struct DisplayUnits {
  DisplayUnit rate;
  DisplayUnit time;
};

/// For growth of this rate, or none if it is 0. Around the rates of Grohs et al. 2023 they are
/// that paper's: 1e10/s and ns.
DisplayUnits units_for_growth(double rate_per_s);

/// One unit serves a whole column of a table, so it suits the middle one of the rates above 0.
DisplayUnits units_for_growths(std::vector<double> rates_per_s);

}  // namespace moa
