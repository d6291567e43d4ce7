#include "core/compute/parallel_job.hpp"

#include <fmt/format.h>
#include <mpi.h>
#include <omp.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <thread>

#include "core/base/errors.hpp"
#include "core/compute/communicator.hpp"
#include "core/compute/launcher.hpp"

namespace moa {
namespace {

/// MOA_MPI=0 makes each task a job of its own. MOA_MPI=1 speaks of an unknown launcher, which may
/// run within the single task of a known one.
std::optional<Launcher> heeded_launcher() {
  const std::optional<bool> wants_mpi = users_choice_of_mpi();
  const std::optional<Launcher> launcher = wants_mpi == false ? std::nullopt : find_launcher();
  return wants_mpi == true && launcher && launcher->tasks == 1 ? std::nullopt : launcher;
}

/// As in "Open MPI v4.1.4" or "MPICH Version: 4.2.3".
std::string name_of_mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  std::string name = text.data();
  name.resize(std::min(name.size(), name.find_first_of(",\n")));
  std::ranges::replace(name, '\t', ' ');
  const auto doubled =
      std::ranges::unique(name, [](char a, char b) { return a == ' ' && b == ' '; });
  name.erase(doubled.begin(), doubled.end());
  return name;
}

void check_that_tasks_are_joined(const Launcher& launcher, int ranks) {
  if (launcher.tasks ? *launcher.tasks == ranks : launcher.task < ranks) {
    return;
  }
  throw InputError(
      std::string(launcher.name), launcher.variable,
      std::to_string(launcher.tasks.value_or(launcher.task)),
      fmt::format(
          "MPI has {} rank{} here: the launcher does not match Moa's MPI, which is {}. Use "
          "that MPI's own mpiexec, or srun with --mpi=pmix or --mpi=pmi2, or build Moa with "
          "the launcher's MPI. To run each task by itself, set MOA_MPI=0",
          ranks, ranks == 1 ? "" : "s", name_of_mpi_library()));
}

/// Without OMP_NUM_THREADS every rank would start a thread on every core of its node.
void share_cores() {
  const int neighbors = Communicator::world().on_this_node().size();
  if (std::getenv("OMP_NUM_THREADS") == nullptr) {
    const int share = static_cast<int>(std::thread::hardware_concurrency()) / neighbors;
    omp_set_num_threads(std::clamp(share, 1, omp_get_num_procs()));
  }
}

bool completes_within(MPI_Request& request, std::chrono::seconds patience) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  int done = 0;
  while (done == 0 && std::chrono::steady_clock::now() < deadline) {
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return done != 0;
}

/// Messages about errors must not meet those of a run that the other ranks are still in.
MPI_Comm error_channel = MPI_COMM_NULL;

constexpr std::chrono::seconds patience_with_ranks(2);

bool all_ranks_failed() {
  MPI_Request everyone = MPI_REQUEST_NULL;
  MPI_Ibarrier(error_channel, &everyone);
  return completes_within(everyone, patience_with_ranks);
}

/// Each rank that failed tells all higher ranks, so the lowest hears nothing.
bool is_lowest_that_failed() {
  const Communicator world = Communicator::world();
  for (int higher = world.rank() + 1; higher < world.size(); ++higher) {
    MPI_Request note = MPI_REQUEST_NULL;
    MPI_Isend(nullptr, 0, MPI_BYTE, higher, 0, error_channel, &note);
    MPI_Request_free(&note);
  }
  MPI_Request from_lower = MPI_REQUEST_NULL;
  MPI_Irecv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, error_channel, &from_lower);
  return world.is_root() || !completes_within(from_lower, patience_with_ranks);
}

}  // namespace

void ParallelJob::join_tasks() {
  const std::optional<Launcher> launcher = heeded_launcher();
  const bool of_use = launcher ? launcher->tasks != 1 : users_choice_of_mpi().value_or(false);
  if (!of_use || started_) {
    return;
  }
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  started_ = true;
  MPI_Comm_dup(MPI_COMM_WORLD, &error_channel);
  if (launcher) {
    check_that_tasks_are_joined(*launcher, Communicator::world().size());
  }
  share_cores();
}

bool ParallelJob::is_first_task() {
  if (const std::optional<Launcher> launcher = heeded_launcher()) {
    return launcher->task == 0;
  }
  join_tasks();
  return Communicator::world().is_root();
}

ParallelJob::~ParallelJob() {
  if (started_) {
    MPI_Comm_free(&error_channel);
    MPI_Finalize();
  }
}

void ParallelJob::fail(const std::string& message, int exit_code) const {
  // MPI_Finalize makes HDF5 close its files, and it crashes on one that it failed to write.
  if (started_ && (exit_code == failed_run_exit_code || !all_ranks_failed())) {
    abort_ranks(message, exit_code);
  }
  if (Communicator::world().is_root()) {
    std::cerr << message + "\n";
  }
}

void abort_ranks(const std::string& message, int exit_code) {
  if (error_channel == MPI_COMM_NULL || is_lowest_that_failed()) {
    std::cerr << message + "\n";
  } else {
    std::this_thread::sleep_for(5 * patience_with_ranks);
  }
  MPI_Abort(MPI_COMM_WORLD, exit_code);
  std::_Exit(exit_code);
}

}  // namespace moa
