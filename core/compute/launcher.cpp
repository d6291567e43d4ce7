#include "core/compute/launcher.hpp"

#include <strings.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <string>

namespace moa {
namespace {

struct LauncherVariables {
  const char* name;
  const char* tasks;  // null if it has none
  const char* task;
};

// Within a Slurm job, mpirun starts its daemons with srun, whose variables then count the nodes. So
// Slurm comes after those that may run within it. It sets its count for a step, but not for the
// batch script itself.
constexpr std::array<LauncherVariables, 7> known_launchers{{
    {"Open MPI's mpirun", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
    {"MVAPICH's launcher", "MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK"},
    {"a PMI launcher, such as MPICH's mpiexec", "PMI_SIZE", "PMI_RANK"},
    {"Cray's PALS", nullptr, "PALS_RANKID"},
    {"Cray's aprun", nullptr, "ALPS_APP_PE"},
    {"Slurm's srun", "SLURM_STEP_NUM_TASKS", "SLURM_PROCID"},
    {"a PMIx launcher", nullptr, "PMIX_RANK"},
}};

std::string_view text_of_variable(const char* name) {
  const char* text = name == nullptr ? nullptr : std::getenv(name);
  return text == nullptr ? "" : text;
}

std::optional<int> number_in_variable(const char* name) {
  const std::string_view text = text_of_variable(name);
  int number = 0;
  const auto read = std::from_chars(text.data(), text.data() + text.size(), number);
  return read.ec == std::errc() ? std::optional(number) : std::nullopt;
}

}  // namespace

std::optional<Launcher> find_launcher() {
  for (const LauncherVariables& known : known_launchers) {
    const std::optional<int> tasks = number_in_variable(known.tasks);
    const std::optional<int> task = number_in_variable(known.task);
    // A batch script has a SLURM_PROCID too, though nothing has launched it.
    if (tasks || (task && std::string_view(known.task) != "SLURM_PROCID")) {
      return Launcher{known.name, tasks ? known.tasks : known.task, tasks, task.value_or(0)};
    }
  }
  return std::nullopt;
}

std::optional<bool> users_choice_of_mpi() {
  const std::string choice(text_of_variable("MOA_MPI"));
  if (choice.empty()) {
    return std::nullopt;
  }
  return std::ranges::none_of(std::array{"0", "no", "off", "false"},
                              [&](const char* no) { return strcasecmp(choice.c_str(), no) == 0; });
}

}  // namespace moa
