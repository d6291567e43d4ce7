// The `key = value` lines of Emu's inputs, and an account of which of them a case has taken.
#pragma once

#include <map>

#include "io/cases/options.hpp"
#include "io/text/input_text.hpp"

namespace moa::emu {

/// The erg in one MeV, as Emu rounds it. With it, Emu's 50 MeV stays 50.
inline constexpr double erg_per_MeV = 1.60218e-6;

inline constexpr Bounds any_number{-1e300, 1e300};
inline constexpr Bounds above_zero{0, 1e30, true};
inline constexpr Bounds zero_or_more{0, 1e30};

/// Keys are compared as `folded` gives them. A setting that is read counts as carried over.
class Settings {
 public:
  /// `input` must outlive this. All methods throw InputError, with the line and column.
  explicit Settings(const InputText& input);

  [[nodiscard]] const std::string& file() const { return input_->name(); }
  [[nodiscard]] bool has(std::string_view key) const;

  /// Without a `fallback`, the key is required.
  double number(std::string_view key, const Bounds& bounds, std::optional<double> fallback = {});
  int whole_number(std::string_view key, const Bounds& bounds, std::optional<int> fallback = {});
  Index3 triple(std::string_view key, const Bounds& bounds);
  std::string text(std::string_view key);

  /// These do not count as carrying a setting over. One that is not there gives 0, or no text.
  [[nodiscard]] double peek(std::string_view key) const;
  [[nodiscard]] std::string_view value_of(std::string_view key) const;

  /// Whether a setting is there with another value than `plain`, as a number or as a word. With
  /// that value it counts as carried over.
  [[nodiscard]] bool differs_from(std::string_view key, std::string_view plain);

  /// Says why a setting is not carried over, if it is there.
  void leave_out(std::string_view key, const std::string& reason);
  void leave_out_physics(std::string_view key, const std::string& reason);

  /// The same for what the file that `key` names holds. A key may have several of these.
  void leave_out_physics_within(std::string_view key, const std::string& reason);

  /// Says of the settings that match `pattern`, as a shell would, that they do no harm if nothing
  /// reads them. Call it before any is left out.
  void know_as_harmless(std::string_view pattern, const std::string& reason);

  void note(std::string text) { notes_.push_back(std::move(text)); }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  struct Entry {
    std::string_view key;
    std::string_view value;
    bool was_read = false;
    bool is_left_out = false;     // for a reason of its own, whoever reads it later
    bool changes_physics = true;  // until it is known not to
    std::string reason = "Moa does not know this key";
  };

  /// In the order of the file, but those that change the physics first.
  [[nodiscard]] std::vector<Entry> left_out() const;

 private:
  void add_line(std::string_view line);
  Entry& take(std::string_view key);
  [[nodiscard]] double checked(const Entry& entry, std::string_view part,
                               const NumberType& type) const;

  const InputText* input_;
  std::map<std::string, Entry> entries_;
  std::vector<Entry> within_files_;
  std::vector<std::string> notes_;
};

}  // namespace moa::emu
