#pragma once

#include <set>
#include <unordered_map>

#include "studies/store/run_directory.hpp"

namespace moa {

struct StoredRun {
  std::filesystem::path directory;
  bool finished = false;
  bool has_same_methods = false;  // and no further ones
};

/// The case without the keys that change no sample, and the number of seeds. Two requests with one
/// key can share a run.
std::string sample_key(const RunRequest& request);

/// The runs in a directory and in those right below it, by a hash of their case.
///
/// Users move, copy and delete runs, so an index on disk could not be trusted. This one is filled
/// as it is asked, and reads a directory only once, unless it holds the wanted run.
class RunStore {
 public:
  explicit RunStore(std::filesystem::path root) : root_(std::move(root)) {}

  /// A run that has the key of `wanted`, or had it before it went on to settle. A finished one is
  /// preferred, and may have further methods.
  std::optional<StoredRun> find(const RunRequest& wanted);

  [[nodiscard]] const std::filesystem::path& root() const { return root_; }

 private:
  void add(const std::filesystem::path& directory);
  [[nodiscard]] std::optional<StoredRun> best_known(const RunRequest& wanted,
                                                    std::size_t hash) const;

  std::filesystem::path root_;
  std::unordered_map<std::size_t, std::vector<std::filesystem::path>> by_hash_;
  std::set<std::filesystem::path> seen_;
  std::unordered_map<std::string, int> names_tried_;  // how many of NAME-1, NAME-2, ...
  bool listed_ = false;
};

}  // namespace moa
