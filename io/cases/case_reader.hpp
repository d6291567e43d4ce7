#pragma once

#include "io/cases/options.hpp"
#include "io/files/json.hpp"
#include "io/profiles/typed_profile.hpp"

namespace moa {

/// The rows of all shapes together. A resolved case with as many is still within the limits on a
/// case's size, so that whatever can be run can also be resumed.
inline constexpr std::size_t max_rows_in_case = 500'000;

/// Gives the rows of the file `name`, which the dotted `key` holds in their place.
using TableSource = std::function<NumberRows(const std::string& key, const std::string& name,
                                             const RowsType& type)>;

/// The same for the file that `profile` names.
using ProfileSource = std::function<TypedProfile(const std::string& name)>;

/// Checks every key and fills in the defaults. Throws InputError.
Case read_options(const Json& document, const std::string& file, const TableSource& tables,
                  const ProfileSource& profiles);

/// Densities that were probably typed in other units. Each message begins with its key.
std::vector<std::string> unit_warnings(const Case& setup);

}  // namespace moa
