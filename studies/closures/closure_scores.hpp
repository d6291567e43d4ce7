// The scores of closures on one case. docs/closures.md defines them.
#pragma once

#include "comparison/results/result.hpp"
#include "studies/closures/pressure_samples.hpp"

namespace moa {

/// A closure meets the goal on a case if its run is this close to the PIC's.
inline constexpr double growth_goal = 0.15;
inline constexpr double asymptote_goal = 0.03;

/// What a metric counts in the distance at most, and if only one of the two runs has it.
inline constexpr double largest_distance = 10;

/// The closure's fastest mode along the axes of the grid, against that of multi-angle theory.
struct TheoryScore {
  theory::Mode mode;
  std::optional<double> growth_error{};  // relative, as is the next
  std::optional<double> k_error{};
  std::string closure{};                     // the one that was differentiated
  std::optional<theory::Mode> short_wave{};  // none in one cell, which holds no wave
  std::string why_no_error{};
};

/// A closure's run against the PIC's.
struct RunScore {
  std::optional<double> growth_error;     // relative
  std::optional<double> asymptote_error;  // absolute
  double distance = 0;
  bool meets_goal = false;
  int rank = 0;
};

/// How a closure ran a case, and what limits its score.
struct ScoreConditions {
  std::string scheme;
  Index3 cells{};
  bool made_linear = false;       // whether it got linear advection, which the case lacks
  bool lost_carrier = false;      // whether these cells stand in for the case's carrier wave
  std::string grid_dependence{};  // why other cells would give another score, if they would
  std::string shape_mismatch{};   // which shapes are not those that the closure assumes
};

/// An earlier study's run that stood in for this one.
struct ReusedRun {
  std::string directory;
  std::string moa_commit;
};

/// A run of a study, of a closure or of the PIC, with the scores that it has.
struct ScoredRun : MethodResult {
  std::string reason{};  // why it has no metrics
  std::optional<double> negative_density_share{};
  std::optional<double> excess_flux_share{};
  std::optional<ReusedRun> reused{};
  std::optional<std::array<PressureError, phase_names.size()>> pressure{};
  std::optional<TheoryScore> theory{};
  std::optional<PluginRecord> plugin{};
  std::optional<RunScore> score{};
  std::optional<ScoreConditions> conditions{};
};

struct CaseScores {
  std::string name;
  std::string directory{};
  std::string folder{};
  int seeds = 1;
  std::string moment_keys{};  // the case's, as JSON text, without the closure
  ScoredRun pic{};
  theory::Mode multi_angle{};
  ByName<ScoredRun> closures{};
  std::string moa_version{};
  std::string moa_commit{};

  /// That of the closures which need no other.
  [[nodiscard]] std::string scheme() const;

  /// Whether it was scored with --no-runs.
  [[nodiscard]] bool lacks_runs() const;
};

/// With all metrics null for one reason.
ScoredRun without_run(Status status, const std::string& reason);

/// For the closure of `setup`, in each phase.
void add_pressure_scores(const Case& setup, const PressureSamples& samples, ScoredRun& run);

/// The fastest mode along the axes of the case's grid.
theory::Mode multi_angle_score(const Case& setup);
TheoryScore theory_score(const Case& setup, const theory::Mode& multi_angle);

/// Gives each closure its errors against the PIC, its distance and its rank.
///
///   distance = ( |growth/growth_PIC − 1| / 0.15 + |asymptote − asymptote_PIC| / 0.03 ) / 2
void add_distances(CaseScores& scores);

}  // namespace moa
