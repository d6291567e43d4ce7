#include "cli/sweep.hpp"

#include <iostream>
#include <memory>

#include "cli/console.hpp"
#include "io/files/files.hpp"
#include "io/text/text_table.hpp"
#include "io/text/typed_words.hpp"
#include "studies/sweeps/sweep.hpp"
#include "studies/sweeps/sweep_tables.hpp"

namespace moa::cli {
namespace {

struct SweepArguments : CommonOptions {
  std::vector<std::string> varied;
  std::string rows;
  std::string slice;
  std::string sample;
  std::string fastest;
  bool keep_runs = false;
  bool dry_run = false;
};

/// 0 if the option is not given.
int count_of_cells(const char* option, const std::string& text) {
  const double count = parse_number(text).value_or(0);
  if (!text.empty() && (count < 1 || count > most_points || count != std::floor(count))) {
    throw InputError("the command line", option, quoted_excerpt(text),
                     "it must be a whole number from 1 to " + std::to_string(most_points));
  }
  return static_cast<int>(count);
}

/// One entry at a time, since the list may not fit in memory.
void print_entries(SweepStore& store) {
  for (int index = 0; index < store.plan().points.count(); ++index) {
    std::cout << (index == 0 ? "[\n" : ",\n") << compact(store.entry_of(index));
  }
  if (!(std::cout << "\n]\n" << std::flush)) {
    throw_write_error("standard output", errno);
  }
}

ExitCode exit_code_of(const SweepColumns& sweep) {
  if (sweep.count(PointState::open) > 0) {
    return ExitCode::stopped;
  }
  if (sweep.count(PointState::failed) > 0) {
    return ExitCode::failed;
  }
  return sweep.count(PointState::refused) > 0 ? ExitCode::bad_input : ExitCode::done;
}

ExitCode print_sweep(std::optional<SweepStore> store, const CommonOptions& options,
                     Console& console, const Communicator& ranks) {
  const auto print = [&] {
    const std::string directory = store->directory().string();
    const std::string closing = sweep_counts(store->columns()) + "\nFiles: " + printable(directory);
    if (options.json) {
      console.announce(closing);
      print_entries(*store);
    } else if (const std::string tables = format_sweep(store->columns(), options.table_format());
               options.table_format() == TableFormat::text) {
      console.print({}, Json(), tables + (tables.empty() ? "" : "\n") + closing + "\n");
    } else {
      console.announce(closing);
      console.print({}, Json(), tables);
    }
    const ExitCode code = exit_code_of(store->columns());
    return code == ExitCode::stopped ? console.stopped({}, ". To go on: moa resume " + directory)
                                     : code;
  };
  return static_cast<ExitCode>(
      std::stoi(ranks.from_root([&] { return std::to_string(static_cast<int>(print())); })));
}

ExitCode sweep_and_print(const SweepArguments& options, const Communicator& ranks) {
  std::ignore = options.table_format();
  const SweepOrder order{options.order(),
                         options.varied,
                         options.rows,
                         {options.slice, count_of_cells("--sample", options.sample),
                          count_of_cells("--fastest", options.fastest)},
                         options.keep_runs};
  Console console(options);
  if (options.dry_run) {
    const SweepCost cost = cost_of_sweep(order, ranks, console);
    console.print(ranks, json_of(cost), cost.sentence() + "\n");
    return ExitCode::done;
  }
  return print_sweep(run_sweep(order, {.tells_cost = !options.quiet}, ranks, console), options,
                     console, ranks);
}

Command sweep_command() {
  const auto options = std::make_shared<SweepArguments>();
  std::vector<Argument> arguments =
      options->arguments({"CASE", "--set", "--json", "--quiet", "--out", "--overwrite", "--seeds",
                          "--max-wall", "--format", "--method", "--reference"});
  arguments.front().required = false;
  arguments.insert(
      arguments.end(),
      {{"--vary", &options->varied,
        "Give a key the values A,B,C, or N values A:B:N or A:B:N:log. Several make a grid",
        "KEY=VALUES"},
       {"--rows", &options->rows,
        "The points: a table with keys as titles, a list of moments for Rhea, or a snapshot",
        "FILE"},
       {"--slice", &options->slice,
        "Of a snapshot, the slice x, y or z: the middle, or as in y=100", "AXIS[=INDEX]"},
       {"--sample", &options->sample, "Of a snapshot or its slice, N cells with a crossing", "N"},
       {"--fastest", &options->fastest, "Of a snapshot or its slice, the N fastest crossings", "N"},
       {"--keep-runs", &options->keep_runs, "Keep the whole directory of each run"},
       {"--dry-run", &options->dry_run, "Check the input and print the cost, but run nothing"}});
  return {"sweep", "Run many points, and score subgrid models on them", arguments,
          [options](const Communicator& ranks) { return sweep_and_print(*options, ranks); },
          Tasks::share_the_work};
}

const Registration sweep_registration(&sweep_command);

}  // namespace

ExitCode print_stored_sweep(const std::string& directory, const CommonOptions& options,
                            const Communicator& ranks) {
  Console console(options);
  std::optional<SweepStore> store;
  ranks.on_root([&] { store.emplace(directory, console); });
  return print_sweep(std::move(store), options, console, ranks);
}

ExitCode resume_sweep_and_print(const CommonOptions& options, const Communicator& ranks) {
  std::ignore = options.table_format();
  if (const std::vector<std::string> settings = options.order().settings; !settings.empty()) {
    throw InputError(options.out, "--set", quoted_excerpt(settings.front()),
                     "all points of a sweep have the same settings, so none can change");
  }
  Console console(options);
  return print_sweep(resume_sweep(options.out, {.tells_cost = !options.quiet}, ranks, console),
                     options, console, ranks);
}

}  // namespace moa::cli
