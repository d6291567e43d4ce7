#include "simulation/output/growing_file.hpp"

#include <cerrno>

#include "io/files/files.hpp"

namespace moa {

namespace fs = std::filesystem;

GrowingFile::GrowingFile(fs::path path, Communicator ranks)
    : path_(std::move(path)), copy_(partial_path(path_)), ranks_(std::move(ranks)) {}

GrowingFile::~GrowingFile() {
  std::error_code ignored;
  if (ranks_.is_root()) {
    fs::remove(copy_, ignored);
  }
}

void GrowingFile::edit_copy(const std::function<void(const hdf5::Node&)>& edit, bool exists) const {
  hdf5::File file =
      exists ? hdf5::File::read_write(copy_, ranks_) : hdf5::File::create(copy_, ranks_);
  edit(file);
  file.close();
  ranks_.barrier();
}

/// Returns whether the old file has become the copy.
bool GrowingFile::publish_copy(bool keep_old) const {
  constexpr std::uintmax_t bytes_cheap_to_copy = 4 << 20;
  const fs::path old = partial_path(copy_);
  std::error_code error;
  fs::remove(old, error);
  if (keep_old && fs::file_size(path_) > bytes_cheap_to_copy) {
    fs::create_hard_link(path_, old, error);  // which keeps the old contents through the rename
  }
  commit_file(copy_, path_);
  // A reader that has the old file open, or a backup that links it, must go on seeing it as it is.
  const bool kept = is_unshared(old);
  if (kept) {
    fs::rename(old, copy_);
  }
  fs::remove(old, error);
  return kept;
}

void GrowingFile::change(const std::function<void(const hdf5::Node&)>& edit, bool more_to_come) {
  const bool exists = ranks_.root_says([&] {
    const bool found = fs::exists(path_);
    std::error_code error;
    if (found && !copy_is_current_) {
      fs::remove(copy_, error);
      if (!fs::copy_file(path_, copy_, error)) {
        // The library reports a copy that a full disk cut short as an I/O error.
        const bool full = fs::space(path_).available < fs::file_size(path_);
        throw_write_error(path_, full ? ENOSPC : error.value());
      }
    }
    return found;
  });
  edit_copy(edit, exists);
  copy_is_current_ = ranks_.root_says([&] { return publish_copy(exists && more_to_come); });
  if (copy_is_current_) {
    edit_copy(edit, true);
  }
}

}  // namespace moa
