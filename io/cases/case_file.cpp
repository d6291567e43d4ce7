// From the text of a case to the case. Messages about a key gain its line and column here.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/errors.hpp"
#include "io/cases/case_io.hpp"
#include "io/cases/case_reader.hpp"
#include "io/cases/case_syntax.hpp"
#include "io/cases/profile_warnings.hpp"
#include "io/cases/shipped_cases.hpp"
#include "io/cases/table_file.hpp"
#include "io/cases/user_case.hpp"
#include "io/profiles/cell_profile.hpp"
#include "io/text/typed_words.hpp"

namespace moa {
namespace {

namespace fs = std::filesystem;

TypedProfile profile_in_file(const fs::path& path, const FileReader& read_file) {
  return is_hdf5_file(path) ? profile_in_hdf5(path) : profile_in_table(read_file(path));
}

class UserCaseReader {
 public:
  UserCaseReader(const InputText& input, const std::vector<std::string>& settings,
                 const fs::path& folder, const FileReader& read_file)
      : input_(input), settings_(settings), folder_(folder), read_file_(read_file) {}

  CaseWithWarnings read() {
    CaseWithWarnings typed{checked_case()};
    for (const std::string& warning : outvoted_settings(typed.setup, settings_)) {
      typed.warnings.push_back(input_.name() + ": " + warning);
    }
    for (const auto warnings_of : {unit_warnings, thin_profile_warnings}) {
      for (const std::string& warning : warnings_of(typed.setup)) {
        typed.warnings.push_back(placed(warning));
      }
    }
    if (const auto doubtful = input_.doubtful_part()) {
      typed.warnings.push_back(
          fmt::format("{}: {}: this text is not UTF-8, and is read as Windows-1252. If its letters "
                      "come out wrong, save the file as UTF-8",
                      input_.name(), input_.position(*doubtful)));
    }
    return typed;
  }

 private:
  struct TableOrigin {
    std::vector<std::string> key;
    std::string file;
    std::vector<std::size_t> lines;
  };

  Case checked_case() {
    Json document = parse_typed_json(input_);
    apply_settings(document, settings_, input_.name());
    try {
      return read_options(document, input_.name(),
                          std::bind_front(&UserCaseReader::read_table, this),
                          std::bind_front(&UserCaseReader::read_profile, this));
    } catch (const InputError& error) {
      const std::string_view message = error.what();
      const std::string prefix = input_.name() + ": ";
      if (!message.starts_with(prefix)) {
        throw;
      }
      document = nullptr;  // the text is parsed once more, and need not be held twice
      throw InputError(placed(message.substr(prefix.size())));
    }
  }

  NumberRows read_table(const std::string& key, const std::string& name, const RowsType& type) {
    const InputText text = read_file_(was_set(leading_key(key)) ? fs::path(name) : folder_ / name);
    TableFile table = parse_table_file(text, type);
    tables_.push_back({leading_key(key), text.name(), std::move(table.lines)});
    return std::move(table.rows);
  }

  [[nodiscard]] TypedProfile read_profile(const std::string& name) const {
    return profile_in_file(was_set({"profile"}) ? fs::path(name) : folder_ / name, read_file_);
  }

  /// Whether a `--set` changed this key, one within it or one around it.
  [[nodiscard]] bool was_set(const std::vector<std::string>& key) const {
    return std::ranges::any_of(settings_, [&](const std::string& setting) {
      const std::vector<std::string> set = leading_key(setting);
      const auto ends = std::ranges::mismatch(key, set);
      return ends.in1 == key.end() || ends.in2 == set.end();
    });
  }

  /// `problem` begins with a key. Puts before it the file and the line from which that came.
  [[nodiscard]] std::string placed(std::string_view problem) const {
    const std::vector<std::string> key = leading_key(problem.substr(0, problem.find(' ')));
    for (const TableOrigin& table : tables_) {
      const double row = parse_number(key.back()).value_or(-1);
      if (row >= 0 && row < static_cast<double>(table.lines.size()) &&
          std::equal(table.key.begin(), table.key.end(), key.begin(), key.end() - 1)) {
        return fmt::format("{}: line {}: {}", table.file, table.lines[static_cast<int>(row)],
                           problem);
      }
    }
    const auto place = was_set(key) ? std::nullopt : locate_key(input_, problem);
    return fmt::format("{}: {}{}", input_.name(), place ? input_.position(*place) + ": " : "",
                       problem);
  }

  const InputText& input_;
  const std::vector<std::string>& settings_;
  const fs::path& folder_;
  const FileReader& read_file_;
  std::vector<TableOrigin> tables_;
};

}  // namespace

Json parse_case_text(const std::string& text, const std::string& file) {
  return parse_typed_json(InputText(file, text));
}

Case case_from_json(const Json& document, const std::string& file) {
  const auto tables = [&](const std::string&, const std::string& name, const RowsType& type) {
    return parse_table_file(read_named_file(folder_of_input(file) / name), type).rows;
  };
  const auto profiles = [&](const std::string& name) {
    return is_stored_profile_name(name)
               ? TypedProfile{.file = file, .absent_file = name}
               : profile_in_file(folder_of_input(file) / name, read_named_file);
  };
  return read_options(document, file, tables, profiles);
}

Case case_from_text(const std::string& text, const std::string& file) {
  return case_from_json(parse_case_text(text, file), file);
}

CaseWithWarnings read_user_case(const InputText& input, const std::vector<std::string>& settings,
                                const fs::path& folder, const FileReader& read_file) {
  return UserCaseReader(input, settings, folder, read_file).read();
}

CaseWithWarnings read_user_case(const fs::path& file, const std::vector<std::string>& settings) {
  return read_user_case(read_case_input(file), settings, folder_of_input(file));
}

Case load_case(const std::string& file, const std::vector<std::string>& settings) {
  return read_user_case(file, settings).setup;
}

}  // namespace moa
