// Each option of a case is declared once, to an OptionVisitor. Reading, its errors and writing are
// visitors over that one declaration.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/case/case.hpp"

namespace moa {

struct Key {
  std::string_view name;
  std::string_view help;
  bool required = false;
};

struct Bounds {
  double low = 0;
  double high = 0;
  bool low_excluded = false;
  std::string_view advice{};  // added to the message for a value outside

  [[nodiscard]] bool contains(double x) const {
    return (low_excluded ? x > low : x >= low) && x <= high;
  }
};

/// How many numbers an option holds.
enum class Arity : std::uint8_t { one, three, one_or_three };

struct NumberType {
  Bounds bounds;
  bool whole = false;
  Arity arity = Arity::one;
  bool may_be_automatic = false;  // whether "auto" is allowed in place of the numbers
};

/// What a case says to leave a value to the automatic set-up.
inline constexpr std::string_view automatic_word = "auto";

/// What the keys of `faces` and of `profile` allow.
inline constexpr std::string_view allowed_faces =
    R"("periodic", or a list of the low and the high face, each "inflow" or "vacuum")";
inline constexpr std::string_view allowed_profile =
    "an object with a list for z_cm and for each key that varies, or the name of a table or an "
    "HDF5 "
    "file";

/// What a user's table gives in place of cos θ.
enum class AngleKind : std::uint8_t { untold, cosine, radians, degrees };

/// In the order of the enumerators.
inline const std::vector<std::string_view> angle_kind_names{automatic_word, "cos_theta",
                                                            "theta_rad", "theta_deg"};

/// A list of rows of numbers, all of one length. `layouts` names the columns for each length.
struct RowsType {
  std::vector<std::vector<std::string_view>> layouts;
  int max_rows = 0;
  std::string column{};  // the title of a file's column that gives the last number of each row
  AngleKind angle = AngleKind::untold;
};

class OptionVisitor {
 public:
  using Body = std::function<void()>;

  OptionVisitor() = default;
  OptionVisitor(const OptionVisitor&) = delete;
  OptionVisitor& operator=(const OptionVisitor&) = delete;
  virtual ~OptionVisitor() = default;

  /// False for a visitor that only shows values, so that shorthands are left out.
  [[nodiscard]] virtual bool takes_input() const = 0;

  /// Whether the user's case leaves its cells to linear theory and names no format, which changes
  /// some defaults. Asked at the top level.
  [[nodiscard]] virtual bool wants_automatic_defaults() const { return false; }

  /// Runs `body` inside the section if it is present, and says whether it was. `present` is what
  /// the case holds now.
  virtual bool section(const Key& key, bool present, const Body& body) = 0;

  /// One section, or a list of them. `resize` comes first, with the length found.
  virtual void section_list(const Key& key, int length, int max_length,
                            const std::function<void(int)>& resize,
                            const std::function<void(int)>& body) = 0;

  /// An empty `values` is an option that is not set.
  virtual void numbers(const Key& key, const NumberType& type, std::vector<double>& values) = 0;

  /// As `numbers`, for an option that may be `automatic_word` instead.
  virtual void numbers_or_automatic(const Key& key, const NumberType& type,
                                    std::vector<double>& values, bool& /*automatic*/) {
    numbers(key, type, values);
  }

  virtual void rows(const Key& key, const RowsType& type, NumberRows& values) = 0;
  virtual void choice(const Key& key, const std::vector<std::string_view>& names, int& index) = 0;
  virtual void faces(const Key& key, AxisFaces& faces) = 0;
  virtual void profile(const Key& key, const Case& setup) = 0;
  virtual void flag(const Key& key, bool& value) = 0;
  virtual void text(const Key& key, std::string& value) = 0;

  /// A known key that this case may not have. `reason` completes "…, but".
  virtual void refuse(std::string_view key, std::string_view reason) = 0;

  template <class T>
  void number(const Key& key, T& value, const Bounds& bounds) {
    std::optional<T> held = value;
    number(key, held, bounds);
    value = held.value_or(value);
  }

  template <class T>
  void number(const Key& key, std::optional<T>& value, const Bounds& bounds) {
    std::vector<double> values;
    if (value) {
      values = {static_cast<double>(*value)};
    }
    numbers(key, {bounds, std::is_integral_v<T>}, values);
    if (!values.empty()) {
      value = static_cast<T>(values[0]);
    }
  }

  void number(const Key& key, int& value, bool& automatic, const Bounds& bounds) {
    std::vector<double> values{static_cast<double>(value)};
    numbers_or_automatic(key, {bounds, true, Arity::one, true}, values, automatic);
    value = static_cast<int>(values[0]);
  }

  void number(const Key& key, double& value, bool& automatic, const Bounds& bounds) {
    std::vector<double> values{value};
    numbers_or_automatic(key, {bounds, false, Arity::one, true}, values, automatic);
    value = values[0];
  }

  void vector3(const Key& key, Vector3& value, bool& automatic, const Bounds& bounds) {
    std::vector<double> values(value.begin(), value.end());
    numbers_or_automatic(key, {bounds, false, Arity::three, true}, values, automatic);
    value = {values[0], values[1], values[2]};
  }

  template <class T>
  void per_axis(const Key& key, std::vector<T>& value, const Bounds& bounds) {
    std::vector<double> values(value.begin(), value.end());
    numbers(key, {bounds, std::is_integral_v<T>, Arity::one_or_three}, values);
    value.assign(values.begin(), values.end());
  }

  void vector3(const Key& key, Vector3& value, const Bounds& bounds) {
    std::optional<Vector3> held = value;
    vector3(key, held, bounds);
    value = held.value_or(value);
  }

  void vector3(const Key& key, std::optional<Vector3>& value, const Bounds& bounds) {
    std::vector<double> values;
    if (value) {
      values.assign(value->begin(), value->end());
    }
    numbers(key, {bounds, false, Arity::three}, values);
    if (!values.empty()) {
      value = {values[0], values[1], values[2]};
    }
  }

  /// `names` are in the order of the enumerators.
  template <class Enum>
  void enumeration(const Key& key, Enum& value, const std::vector<std::string_view>& names) {
    int index = static_cast<int>(value);
    choice(key, names, index);
    value = static_cast<Enum>(index);
  }

  template <class T, class Declare>
  void optional_section(const Key& key, std::optional<T>& value, Declare&& declare) {
    section(key, value.has_value(), [&] {
      if (!value) {
        value.emplace();
      }
      declare(*value);
    });
  }
};

/// The keys of one method, which stand in a section under its name.
struct MethodKeys {
  std::string name;
  std::string help;
  void (*declare)(OptionVisitor& visitor, Case& setup);
  /// Otherwise a resolved case has the section only if the user gave it, so that a new method
  /// changes no stored case.
  bool in_every_case;
};

/// The registry of methods calls this as the program starts.
void add_method_keys(MethodKeys keys);

/// Shows every option of `setup` to `visitor`, in the order of the documentation.
void declare_options(OptionVisitor& visitor, Case& setup);

/// "a number from 0 to 1", "three numbers from −1 to 1" and so on.
std::string describe(const NumberType& type);

/// "a list of 1 to 100 rows [cos_theta, value]" and so on.
std::string describe(const RowsType& type);

/// The entry of `known` that is fewest edits away from `word`.
std::string nearest_word(std::string_view word, const std::vector<std::string>& known);

/// The fewest letters to add, remove or replace. Letter case does not count.
std::size_t edit_distance(std::string_view a, std::string_view b);

}  // namespace moa
