#include "io/files/shared_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <mpi.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <iostream>

#include "core/base/errors.hpp"
#include "core/compute/parallel_job.hpp"
#include "io/files/files.hpp"

namespace moa::hdf5 {
namespace {

std::string watched_path;
bool watched_is_writable = false;

/// The job ends here, before HDF5 hears of the error and skips a collective call on this rank.
void on_transfer_error(MPI_File* file, int* /*code*/, ...) {
  // HDF5 tries to open a file before it creates it.
  if (*file == MPI_FILE_NULL) {
    return;
  }
  const std::string text = failure_text(watched_path, watched_is_writable, "a transfer");
  if (watched_is_writable && watched_path.ends_with(partial_suffix)) {
    std::remove(watched_path.c_str());
  }
  abort_ranks("moa: " + text, failed_run_exit_code);
}

void watch_transfers(const std::filesystem::path& path, bool writable) {
  watched_path = path.string();
  watched_is_writable = writable;
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  MPI_File_create_errhandler(on_transfer_error, &handler);
  MPI_File_set_errhandler(MPI_FILE_NULL, handler);  // the default for files opened from now on
  // MPICH 5 releases the handler when the file closes. If it were freed here too, the errors of all
  // later files would go unseen.
#ifndef MPICH_VERSION
  MPI_Errhandler_free(&handler);
#endif
}

/// Sets `errno` if it returns false.
bool can_reach(const std::filesystem::path& path, Access access) {
  if (access == Access::create) {
    return ::access(std::filesystem::absolute(path).parent_path().c_str(), W_OK | X_OK) == 0;
  }
  const int descriptor =
      ::open(path.c_str(), (access == Access::write ? O_RDWR : O_RDONLY) | O_CLOEXEC);
  return descriptor >= 0 && ::close(descriptor) == 0;
}

/// Open MPI also waits for ever if one rank cannot write its own scratch file. Only the main thread
/// may call MPI, so this leaves it to the launcher to end the other ranks.
void end_unless_opened(const std::future<void>& opened, const std::string& path) {
  constexpr std::chrono::seconds longest_opening(300);
  if (opened.wait_for(longest_opening) == std::future_status::timeout) {
    std::cerr << fmt::format(
        "moa: cannot open {}: MPI has not answered in {} s. A node's temporary directory may be "
        "full\n",
        path, longest_opening.count());
    std::_Exit(failed_run_exit_code);
  }
}

}  // namespace

bool is_storage_error(int error) {
  return error == ENOSPC || error == EDQUOT || error == EFBIG || error == EIO;
}

std::string failure_text(const std::string& path, bool writable, std::string_view what) {
  const int error = errno;
  const bool from_system =
      is_storage_error(error) || error == EACCES || error == EROFS || error == EISDIR;
  return fmt::format("cannot {} {}: {}", writable ? "write" : "read", path,
                     from_system ? std::strerror(error) : fmt::format("HDF5 failed at {}", what));
}

GuardedOpening::GuardedOpening(const std::filesystem::path& path, Access access,
                               const Communicator& ranks) {
  if (ranks.size() == 1) {
    return;
  }
  if (!can_reach(path, access)) {
    const int error = errno;
    throw RunError(fmt::format("cannot {} {} from rank {}: {}",
                               access == Access::read ? "read" : "write", path.string(),
                               ranks.rank(), std::strerror(error)));
  }
  watch_transfers(path, access != Access::read);
  ranks.barrier();  // a rank that is only late must not count against the watchdog
  if (ranks.is_root()) {
    watchdog_ =
        std::async(std::launch::async, end_unless_opened, opened_.get_future(), path.string());
  }
}

}  // namespace moa::hdf5

/// Open MPI reports a failed write only by its count, and calls no error handler. HDF5 writes its
/// own records through this function, which MPI's profiling interface lets a program replace.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): MPI libraries differ
extern "C" int MPI_File_write_at(MPI_File file, MPI_Offset offset, const void* data, int count,
                                 MPI_Datatype type, MPI_Status* status) {
  const int code = PMPI_File_write_at(file, offset, data, count, type, status);
  int written = count;
  if (code == MPI_SUCCESS && type == MPI_BYTE && status != MPI_STATUS_IGNORE) {
    MPI_Get_count(status, type, &written);
  }
  if (written != count) {
    MPI_File_call_errhandler(file, MPI_ERR_IO);
  }
  return code;
}
