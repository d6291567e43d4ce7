// A profile as a user gave it, before its keys mean anything: in the case, in a table, or in HDF5.
#pragma once

#include <filesystem>

#include "core/case/profile.hpp"
#include "io/files/json.hpp"
#include "io/text/input_text.hpp"

namespace moa {

inline constexpr std::size_t max_profile_rows = 100'000;

/// Of all columns together: along a coordinate, which the text of a case holds, and by cell.
inline constexpr std::size_t max_profile_numbers = 500'000;
inline constexpr std::size_t max_cell_profile_numbers = 100'000'000;

struct TypedColumn {
  std::string key;
  std::vector<double> values;
};

struct TypedProfile {
  std::string file;  // its own, or that of the case
  bool is_in_case = false;
  std::vector<TypedColumn> columns{};
  std::vector<std::size_t> lines{};  // of a table's rows
  std::optional<Index3> cells{};     // of a profile by cell
  std::string absent_file{};         // a stored profile by cell that is not to be read

  /// Throws the InputError for a column as a whole, or for one of its values.
  [[noreturn]] void refuse(const std::string& key, const std::string& value,
                           const std::string& allowed) const;
  [[noreturn]] void refuse_row(const std::string& key, std::size_t row, const std::string& value,
                               const std::string& allowed) const;
};

/// All throw InputError.
TypedProfile profile_in_case(const Json& object, const std::string& file);
TypedProfile profile_in_table(const InputText& input);

}  // namespace moa
