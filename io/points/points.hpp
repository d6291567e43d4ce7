// The points of a sweep: the rows of a table, each combined with every value of some varied keys.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "io/files/json_fields.hpp"

namespace moa {

inline constexpr int most_points = 1'000'000;

/// Throws InputError for more than `most_points`. `what` has so many.
void check_point_count(const std::string& where, const std::string& what, double count,
                       std::string_view advice = "");

/// A key changes the case. A label is only carried to the output.
enum class ColumnKind : std::uint8_t { key, number_label, text_label };

constexpr auto names_of(ColumnKind /*tag*/) {
  return std::array{"key", "number_label", "text_label"};
}

struct PointColumn {
  std::string name;
  ColumnKind kind = ColumnKind::key;
};

struct Point {
  std::string place;         // for messages, such as "line 7"
  std::vector<Json> values;  // one for each column. A label's is its text
  std::string error{};       // why the row cannot be used
};

struct VariedKey {
  std::string key;
  std::vector<Json> values;
};

void fields(JsonFields& f, PointColumn& column);
void fields(JsonFields& f, VariedKey& varied);

/// The rows come in their order, and within a row the last varied key changes fastest.
struct Points {
  std::string source{};  // the file of the rows
  std::vector<PointColumn> row_columns{};
  std::vector<std::string> rows{};  // as lines of JSON, which take a tenth of a `Point`'s memory
  std::vector<VariedKey> varied{};

  void add_row(const Point& row);

  /// Throws InputError if the key has values already, or for too many points.
  void add_varied(VariedKey key);

  /// Those of the rows, and then the varied keys.
  [[nodiscard]] std::vector<PointColumn> columns() const;
  [[nodiscard]] int count() const;
  [[nodiscard]] Point at(int index) const;

  /// Every value that a key takes, once.
  [[nodiscard]] std::vector<Json> values_of(const std::string& key) const;

  /// A point's keys as arguments of --set.
  [[nodiscard]] std::vector<std::string> settings_of(const Point& point) const;

  /// Its keys and labels by name, with the labels of a numeric column as numbers.
  [[nodiscard]] Json json_of_point(const Point& point) const;
};

/// Whether two keys set the same value, or one a part of the other's.
bool keys_overlap(const std::string& first, const std::string& second);

/// A key's value from the text of a cell or an option: JSON if it is that, and otherwise text.
Json typed_value(const std::string& key, std::string_view text);

}  // namespace moa
