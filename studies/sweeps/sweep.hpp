// `moa sweep`: one case at very many points. The functions are collective, and only the root gets
// their answer.
#pragma once

#include "studies/sweeps/sweep_store.hpp"

namespace moa {

struct SweepOptions {
  bool writes_files = true;
  bool tells_cost = true;
};

/// Makes the directory, or a new one under results/, and runs the points. Throws InputError.
std::optional<SweepStore> run_sweep(const SweepOrder& order, const SweepOptions& options,
                                    const Communicator& ranks, const RunControl& control);

/// Runs the points of a directory that are still open.
std::optional<SweepStore> resume_sweep(const std::filesystem::path& directory,
                                       const SweepOptions& options, const Communicator& ranks,
                                       const RunControl& control);

struct SweepCost {
  int points = 0;
  int judged_points = 0;  // those that were set up, to judge the others by
  int cores = 1;
  double wall_s = 0;

  [[nodiscard]] std::string sentence() const;
};

void fields(JsonFields& f, SweepCost& cost);

/// Checks the order, and runs nothing.
SweepCost cost_of_sweep(const SweepOrder& order, const Communicator& ranks,
                        const RunControl& control);

}  // namespace moa
