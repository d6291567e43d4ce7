#include <fmt/format.h>

#include <iostream>
#include <memory>

#include "cli/console.hpp"
#include "cli/sweep.hpp"
#include "comparison/tables/paper_tables.hpp"
#include "io/text/text_table.hpp"
#include "io/text/word_list.hpp"
#include "studies/cases/case_table.hpp"
#include "studies/store/result_json.hpp"
#include "studies/sweeps/sweep_journal.hpp"

namespace moa::cli {
namespace {

struct TableOptions : CommonOptions {
  std::vector<std::string> paths;  // cases and directories
  std::string only;
  PaperTableOptions tables;
};

PaperTableOptions chosen_tables(const TableOptions& options) {
  PaperTableOptions tables = options.tables;
  tables.merged = options.table_format() == TableFormat::csv;
  tables.parameters = tables.results = tables.times = options.only.empty();
  tables.differences = !options.reference.empty();
  for (const std::string& name : words_in(options.only)) {
    if (name == "parameters") {
      tables.parameters = true;
    } else if (name == "results") {
      tables.results = true;
    } else if (name == "times") {
      tables.times = true;
    } else {
      throw InputError("the command line", "--only", "\"" + printable(options.only) + "\"",
                       "it must be some of parameters, results and times, with commas between");
    }
  }
  return tables;
}

/// They go to standard error, as the tables may be on their way into a manuscript.
void print_table_warnings(const Result& result) {
  for (const auto& [method, found] : result.methods) {
    std::cerr << lines_after(printable(fmt::format("Warning ({}, {}): ", result.name, method)),
                             found.reasons_and_warnings());
  }
}

/// A sweep has tables of its own, which none of the options for cases can change.
void check_sweep_is_alone(const TableOptions& options, const std::string& sweep) {
  if (options.paths.size() > 1 || !options.settings.empty() || !options.methods.empty() ||
      !options.reference.empty() || !options.only.empty() || options.seeds != 1 ||
      options.tables.published || options.tables.theory || options.overwrite) {
    throw InputError(printable(sweep) +
                     ": this is a sweep. Give it alone, with no option but --format or --json");
  }
}

ExitCode print_tables(const TableOptions& options, const Communicator& ranks) {
  const PaperTableOptions tables = chosen_tables(options);
  if (const auto sweep = std::ranges::find_if(options.paths, is_sweep_directory);
      sweep != options.paths.end()) {
    check_sweep_is_alone(options, *sweep);
    return print_stored_sweep(*sweep, options, ranks);
  }
  Console console(options);
  std::vector<Result> results;
  EntryState worst = EntryState::done;
  for (TableEntry& entry : gather_table(options.paths, options.order(), ranks, console)) {
    results.push_back(std::move(entry.result));
    worst = std::max(worst, entry.state);
  }
  console.print(
      ranks, options.json ? json_of(results) : Json(),
      options.json ? "" : render_tables(paper_tables(results, tables), options.table_format()));
  if (ranks.is_root()) {
    std::ranges::for_each(results, print_table_warnings);
  }
  if (worst == EntryState::stopped) {
    return console.stopped(ranks, std::string(" with a checkpoint. To go on, repeat the command") +
                                      (options.overwrite ? " without --overwrite" : ""));
  }
  if (worst == EntryState::done) {
    return ExitCode::done;
  }
  return worst == EntryState::failed ? ExitCode::failed : ExitCode::bad_input;
}

Command table_command() {
  const auto options = std::make_shared<TableOptions>();
  std::vector<Argument> arguments =
      options->arguments({"--set", "--json", "--quiet", "--seeds", "--max-wall", "--format",
                          "--method", "--reference"});
  arguments.insert(
      arguments.end(),
      {{"CASE_OR_DIR", &options->paths, "Case files and directories of runs, or one sweep", "",
        true},
       {"--only", &options->only, "Only some of the tables", "parameters,results,times"},
       {"--published", &options->tables.published, "Add columns with the published values"},
       {"--theory", &options->tables.theory, "Add columns with linear theory"},
       {"--out", &options->out, "Where runs are sought and stored. Default: results", "DIR"},
       {"--overwrite", &options->overwrite, "Run the cases again, in place of their stored runs"}});
  return {"table", "The paper's tables. Runs what has not been run, and reuses what has", arguments,
          [options](const Communicator& ranks) { return print_tables(*options, ranks); },
          Tasks::share_the_work};
}

const Registration table_registration(&table_command);

}  // namespace
}  // namespace moa::cli
