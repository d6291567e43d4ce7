#pragma once

#include "io/cases/table_head.hpp"

namespace moa {

/// Whether a table of values over the polar angle gives cos θ, or θ in which unit. `places` are the
/// columns of the angle and of the values, and `chosen` is the shape's key "angle". Throws
/// InputError if the file and the key leave a doubt, or if the titles speak of other quantities.
AngleKind angle_of_table(const InputText& input, const TableHead& head,
                         const std::vector<std::size_t>& places, AngleKind chosen);

}  // namespace moa
