#include <memory>

#include "cli/console.hpp"
#include "studies/closures/closure_study.hpp"
#include "studies/closures/closure_tables.hpp"
#include "studies/closures/score_files.hpp"

namespace moa::cli {
namespace {

struct ClosuresOptions : CommonOptions {
  std::vector<std::string> inputs;
  std::string only;
  std::string reuse;
  bool no_runs = false;
};

/// The scores of finished studies, ranked together.
ExitCode print_stored_scores(const ClosuresOptions& options, const Communicator& ranks) {
  if (!options.settings.empty() || !options.out.empty() || !options.reuse.empty() ||
      options.seeds != 1 || options.no_runs) {
    throw InputError(
        "--set, --seeds, --out, --reuse and --no-runs are for cases. A study's directory is only "
        "printed");
  }
  std::vector<CaseScores> scores;
  ranks.on_root([&] {
    for (const std::string& directory : options.inputs) {
      std::ranges::move(read_closure_scores(directory, options.only), std::back_inserter(scores));
    }
  });
  options.print(ranks, json_of(scores), format_closure_scores(scores, options.table_format()));
  return ExitCode::done;
}

ExitCode score_closures(const ClosuresOptions& options, const Communicator& ranks) {
  const TableFormat format = options.table_format();
  const int seeds = options.order().seeds;
  if (ranks.root_says([&] { return std::filesystem::is_directory(options.inputs.front()); })) {
    return print_stored_scores(options, ranks);
  }
  Console console(options);
  ClosureStudy study{.closures = closures_to_score(options.only),
                     .seeds = seeds,
                     .directory = options.out,
                     .overwrite = options.overwrite,
                     .with_runs = !options.no_runs,
                     .reuse = options.reuse};
  for (const std::string& file : options.inputs) {
    study.cases.push_back(read_case_to_score(file, options.settings, ranks, console));
  }
  const std::vector<CaseScores> scores = run_closure_study(study, ranks, console);
  console.print(ranks, json_of(scores),
                scores.empty() ? "" : format_closure_scores(scores, format));
  const std::string directory = study.directory.string();
  if (scores.size() < study.cases.size()) {
    return console.stopped(
        ranks, ". To go on from the last finished run, repeat the command with --overwrite --out " +
                   directory + " --reuse " + directory);
  }
  if (ranks.is_root()) {
    console.announce("the scores, runs and samples are in " + directory);
  }
  return ExitCode::done;
}

Command closures_command() {
  const auto options = std::make_shared<ClosuresOptions>();
  std::vector<Argument> arguments = options->arguments(
      {"--set", "--json", "--format", "--quiet", "--out", "--overwrite", "--seeds", "--max-wall"});
  arguments.insert(
      arguments.end(),
      {{"CASE", &options->inputs, "Case files, or the directories of finished studies", "", true},
       {"--only", &options->only, "Score only these closures. Default: all", "A,B"},
       {"--no-runs", &options->no_runs, "Score only the pressure and the linear theory"},
       {"--reuse", &options->reuse, "Take the runs that would be the same from this study",
        "DIR"}});
  return {"closures", "Score closures against the PIC: their pressure, linear theory and full runs",
          arguments,
          [options](const Communicator& ranks) { return score_closures(*options, ranks); },
          Tasks::share_the_work};
}

const Registration closures_registration(&closures_command);

}  // namespace
}  // namespace moa::cli
