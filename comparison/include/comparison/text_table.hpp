#pragma once

#include <string>
#include <vector>

namespace moa {

using TextRow = std::vector<std::string>;

/// Rows in aligned columns, the first to the left and the others to the right.
std::string align_columns(const std::vector<TextRow>& rows);

/// "6.33(2)" for 6.33 ± 0.02. An error that starts with a 1 keeps two digits.
std::string bracket_notation(double value, double error);

/// Users' text, with control characters replaced, so that it cannot steer a terminal.
std::string printable(std::string text);

}  // namespace moa
