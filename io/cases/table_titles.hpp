// What the titles above a table's columns mean, however a program or a person has written them.
#pragma once

#include "io/cases/options.hpp"

namespace moa {

using TableCells = std::vector<std::string_view>;

/// One title for each column: without a leading mark such as "%", and with "theta" and "(rad)"
/// joined. A single cell is split, since a header need not have the separator of the numbers.
TableCells as_titles(const TableCells& cells);

/// Whether a cell shows that its comment is no row of titles, as "units:" and "E=10" do.
bool is_prose(std::string_view cell);

/// One word for all the ways to title a column: "v_x", "Vx" and "vx (c)" give "vx".
std::string title_word(std::string_view title);

/// None unless `title` names the polar angle or its cosine. Untold for θ without a known unit.
std::optional<AngleKind> angle_of_title(std::string_view title);

/// The unit, if `cell` is nothing but that of an angle, such as "[deg]".
std::optional<AngleKind> angle_of_unit(std::string_view cell);

/// "mu" is the cosine, but in a table of several species it is also a flavor.
bool may_name_a_flavor(std::string_view title);
bool names_another_flavor(std::string_view title);

/// A word for θ that also begins such captions as "polar distribution".
bool may_begin_a_caption(std::string_view title);

bool names_the_azimuth(std::string_view title);
bool names_the_edge_of_a_bin(std::string_view title);

/// As "dN/dtheta" does, which holds a factor sin θ that a value per solid angle has not.
bool names_a_value_per_theta(std::string_view title);

/// Empty, as pandas leaves it, or a word such as "index".
bool may_name_an_index(std::string_view title);

/// Whether a caption speaks of an angle or its unit, and not of a cosine.
bool speaks_of_theta(const TableCells& caption);

/// cos θ for a number in the angle's column. None for a θ outside the range of `theta_range`.
std::optional<double> cosine_of(double number, AngleKind kind);

/// "from 0 to 180 degrees"
std::string_view theta_range(AngleKind kind);

}  // namespace moa
