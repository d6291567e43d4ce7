// From a file to a checked case, and back.
#pragma once

#include <string>
#include <vector>

#include "core/case/case.hpp"
#include "io/files/json.hpp"

namespace moa {

/// Parses the text of a case file. `file` names it in messages.
Json parse_case_text(const std::string& text, const std::string& file);

/// Applies `--set KEY=VALUE` arguments to a parsed case.
void apply_settings(Json& document, const std::vector<std::string>& settings,
                    const std::string& file);

/// Checks every key and fills in the defaults. Throws InputError. The file of a stored profile by
/// cell is not read: such a case can be shown and compared, but only `load_case` gives one to run.
Case case_from_json(const Json& document, const std::string& file);

/// Checks the rules that span several keys. Throws InputError.
void check_rules(const Case& setup);

/// The case with every default written out. Reading it gives the same case.
Json case_to_json(const Case& setup);

/// Reads a file, applies the settings and checks the case.
Case load_case(const std::string& file, const std::vector<std::string>& settings = {});

/// The same two for text, which is how a case goes into a file or to another rank.
std::string case_text(const Case& setup);
Case case_from_text(const std::string& text, const std::string& file);

/// Throws InputError unless a run of `stored` can go on as one of `wanted`.
void check_same_run(const Case& stored, const Case& wanted);

}  // namespace moa
