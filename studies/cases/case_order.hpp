// What a user asks for, before the case has been read.
#pragma once

#include "studies/batch/run_control.hpp"
#include "studies/store/run_directory.hpp"

namespace moa {

struct CaseOrder {
  std::string file;  // or a shipped case's name, or "-"
  std::vector<std::string> settings{};
  std::vector<std::string> methods{};  // empty for the default ones
  std::string reference{};             // likewise
  int seeds = 1;
  std::filesystem::path directory{};  // empty for a new one under results/
  bool overwrite = false;
};

/// The names in a list with commas, as --method has. Throws InputError for one that is unknown.
std::vector<std::string> listed_methods(const std::string& list);

/// The case with the settings applied. Its warnings go to the control.
Case read_case(const CaseOrder& order, const RunControl& control);

/// The root makes a case for all ranks, so that they cannot differ. `file` is where it is from.
Case case_from_root(const std::string& file, const Communicator& ranks,
                    const std::function<Case()>& make);

/// With all that the case leaves open filled in. Throws InputError. Collective.
RunRequest read_request(const CaseOrder& order, const Communicator& ranks,
                        const RunControl& control);

/// Throws InputError unless `reference` is empty or one of the methods.
void check_reference(const std::string& where, const std::string& reference,
                     const std::vector<std::string>& methods);

}  // namespace moa
