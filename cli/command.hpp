// What commands share. Only main.cpp includes CLI11, which is slow to compile.
#pragma once

#include <functional>
#include <limits>
#include <string>
#include <variant>
#include <vector>

#include "core/compute/communicator.hpp"
#include "io/files/json.hpp"
#include "io/tables/table.hpp"
#include "studies/cases/case_order.hpp"

namespace moa::cli {

enum class ExitCode : std::uint8_t { done = 0, failed = 1, bad_input = 2, stopped = 3 };

/// A positional argument, or an option if its name starts with "--".
struct Argument {
  std::string name;
  std::variant<bool*, int*, double*, std::string*, std::vector<std::string>*> target;
  std::string help;
  std::string value_name{};
  bool required = false;
};

/// What the tasks of a launcher do with a command.
enum class Tasks : std::uint8_t { first_works_alone, share_the_work };

/// A command. A name of two words, such as "snapshot scan", is a command within a group.
struct Command {
  std::string name;
  std::string help;
  std::vector<Argument> arguments;
  std::function<ExitCode(const Communicator& ranks)> run;
  Tasks tasks = Tasks::first_works_alone;
};

/// The options that mean the same in every command. A command lists those that it takes.
struct CommonOptions {
  std::string case_file;
  std::vector<std::string> settings;
  bool json = false;
  bool quiet = false;
  std::string out;
  bool overwrite = false;
  int seeds = 1;
  double max_wall_s = std::numeric_limits<double>::infinity();
  std::string format = "text";
  std::string methods;
  std::string reference;

  /// `names` are "CASE" and options such as "--set".
  std::vector<Argument> arguments(const std::vector<std::string>& names);

  /// What they ask of the case. Throws InputError for a value out of range, or an unknown method.
  [[nodiscard]] CaseOrder order() const;

  /// Throws InputError for an unknown --format.
  [[nodiscard]] TableFormat table_format() const { return table_format_named(format); }

  /// Prints `document` with --json, and otherwise `text`. Only the root prints.
  void print(const Communicator& ranks, const Json& document, const std::string& text) const;
};

/// Throws InputError unless an option's value is from `low` to `high`.
void check_range(const char* option, int value, int low, int high);

/// A command's file defines one of these, and so adds the command to the program.
struct Registration {
  explicit Registration(Command (*make)());
};

/// All commands, in the order of their names.
std::vector<Command> all_commands();

}  // namespace moa::cli
