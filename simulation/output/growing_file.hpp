#pragma once

#include <functional>

#include "io/files/hdf5.hpp"

namespace moa {

/// An HDF5 file that grows without ever being changed in place, since a kill during such a change
/// can spoil all of it. Each change is made to a copy, which then takes the file's name. If nobody
/// else has the old file, it is given the same change and serves as the next copy.
class GrowingFile {
 public:
  GrowingFile(std::filesystem::path path, Communicator ranks);
  GrowingFile(const GrowingFile&) = delete;
  GrowingFile& operator=(const GrowingFile&) = delete;
  ~GrowingFile();

  /// Applies `edit`, once or twice, to the file, which is new and empty if there was none.
  /// `more_to_come` says whether keeping the copy is worth it. Collective.
  void change(const std::function<void(const hdf5::Node&)>& edit, bool more_to_come);

 private:
  void edit_copy(const std::function<void(const hdf5::Node&)>& edit, bool exists) const;
  [[nodiscard]] bool publish_copy(bool keep_old) const;

  std::filesystem::path path_;
  std::filesystem::path copy_;
  Communicator ranks_;
  bool copy_is_current_ = false;
};

}  // namespace moa
