#include "io/files/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>

#include "core/base/errors.hpp"

namespace moa {
namespace {

/// Returns the error number, or 0.
int sync_to_disk(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    return errno;
  }
  const int error = ::fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  return error;
}

bool is_on_local_disk(int descriptor) {
  constexpr std::uint32_t xfs = 0x58465342;
  constexpr std::uint32_t zfs = 0x2FC12FC1;
  constexpr std::array<std::uint32_t, 6> local{
      EXT4_SUPER_MAGIC, BTRFS_SUPER_MAGIC, TMPFS_MAGIC, OVERLAYFS_SUPER_MAGIC, xfs, zfs};
  struct statfs system{};
  return ::fstatfs(descriptor, &system) == 0 &&
         std::ranges::count(local, static_cast<std::uint32_t>(system.f_type)) > 0;
}

}  // namespace

std::filesystem::path partial_path(const std::filesystem::path& path) {
  return path.string() + std::string(partial_suffix);
}

void throw_write_error(const std::filesystem::path& path, int error_number) {
  throw RunError(fmt::format("cannot write {}: {}", path.string(), std::strerror(error_number)));
}

std::string read_text_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw InputError(fmt::format("{}: this is a directory, but a file is needed", path.string()));
  }
  std::ifstream stream(path, std::ios::binary);
  if (!stream) {
    throw InputError(
        fmt::format("{}: cannot read the file: {}", path.string(), std::strerror(errno)));
  }
  return {std::istreambuf_iterator<char>(stream), {}};
}

void write_text_file(const std::filesystem::path& path, const std::string& text) {
  const std::filesystem::path partial = partial_path(path);
  std::ofstream stream(partial, std::ios::binary);
  stream << text;
  stream.close();
  if (!stream) {
    const int error = errno;
    ::unlink(partial.c_str());
    throw_write_error(path, error);
  }
  commit_file(partial, path);
}

void sync_file(const std::filesystem::path& path) {
  if (const int error = sync_to_disk(path); error != 0) {
    throw_write_error(path, error);
  }
}

void commit_file(const std::filesystem::path& from, const std::filesystem::path& to) {
  sync_file(from);
  if (std::rename(from.c_str(), to.c_str()) != 0) {
    throw_write_error(to, errno);
  }
  // Some file systems cannot sync a directory, and the file is whole either way.
  sync_to_disk(to.has_parent_path() ? to.parent_path() : ".");
}

bool is_unshared(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDWR | O_CLOEXEC);
  if (descriptor < 0) {
    return false;
  }
  // The kernel grants a write lease only on a file that nobody else has open or mapped. Whoever
  // opens it before the lease ends here sends a signal, which must be one that does no harm.
  struct stat file{};
  const bool unshared =
      ::fstat(descriptor, &file) == 0 && file.st_nlink == 1 && is_on_local_disk(descriptor) &&
      ::fcntl(descriptor, F_SETSIG, SIGURG) == 0 && ::fcntl(descriptor, F_SETLEASE, F_WRLCK) == 0;
  ::close(descriptor);
  return unshared;
}

}  // namespace moa
