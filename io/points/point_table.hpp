// A table of points as people save it: a row of titles, and then a row for each point.
#pragma once

#include "io/points/points.hpp"
#include "io/text/input_text.hpp"

namespace moa {

/// A column is a key if its title is one, and otherwise a label. A row that does not fit the titles
/// becomes a point with an error. Throws InputError for a table without keys or rows, and for a
/// title that is nearly a key. `notices` gets a sentence on each row that may have been meant as a
/// point, and is none.
Points read_point_table(const InputText& input, std::vector<std::string>& notices);

}  // namespace moa
