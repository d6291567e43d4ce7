// What the environment says about how this process was started.
#pragma once

#include <optional>
#include <string_view>

namespace moa {

/// A program such as mpirun or srun, which starts the same command as several tasks.
struct Launcher {
  std::string_view name;
  std::string_view variable;  // that gives the number of tasks, or else this task's index
  std::optional<int> tasks;   // some launchers do not tell
  int task = 0;
};

/// The launcher that started this process, or one of its parents.
std::optional<Launcher> find_launcher();

/// Whether MOA_MPI asks for MPI or forbids it. None if it is not set.
std::optional<bool> users_choice_of_mpi();

}  // namespace moa
