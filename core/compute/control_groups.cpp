#include "core/compute/control_groups.hpp"

#include <fstream>
#include <optional>
#include <sstream>
#include <string>

namespace moa {
namespace {

namespace fs = std::filesystem;

/// Where the part of a hierarchy of groups from `top` down is mounted.
struct Hierarchy {
  fs::path folder;
  fs::path top = "/";
};

bool lists_memory(const std::string& controllers) {
  return ("," + controllers + ",").find(",memory,") != std::string::npos;
}

/// A line of mountinfo is "ID PARENT DEVICE TOP FOLDER … - TYPE SOURCE OPTIONS".
std::optional<Hierarchy> mounted_hierarchy(const fs::path& root, bool version_2) {
  std::optional<Hierarchy> found;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    std::istringstream words(line);
    std::string unused;
    std::string top;
    std::string folder;
    words >> unused >> unused >> unused >> top >> folder;
    while (words >> unused && unused != "-") {
    }
    std::string type;
    std::string options;
    words >> type >> unused >> options;
    if (version_2 ? type == "cgroup2" : type == "cgroup" && lists_memory(options)) {
      found = {folder, top};
    }
  }
  return found;
}

/// Adds the limits on the way from the top of `hierarchy` down to `group`.
void add_limits(const fs::path& root, const Hierarchy& hierarchy, const fs::path& group,
                const char* file, std::vector<MemoryLimit>& limits) {
  fs::path folder = root / hierarchy.folder.relative_path();
  const auto add = [&] {
    // A group without a limit has the word "max" there, or a number beyond all memory.
    if (double bytes = 0; std::ifstream(folder / file) >> bytes) {
      limits.push_back({folder, bytes});
    }
  };
  add();
  for (const fs::path& name : group.lexically_relative(hierarchy.top)) {
    if (name == "." || name == "..") {
      return;
    }
    folder /= name;
    add();
  }
}

}  // namespace

std::vector<MemoryLimit> control_group_limits(const fs::path& root) {
  fs::path group_in_version_1 = "/";
  fs::path group_in_version_2 = "/";
  std::ifstream memberships(root / "proc/self/cgroup");
  // A line is "ID:CONTROLLERS:GROUP". That of version 2 names no controllers.
  for (std::string id, controllers, group; std::getline(memberships, id, ':') &&
                                           std::getline(memberships, controllers, ':') &&
                                           std::getline(memberships, group);) {
    if (controllers.empty()) {
      group_in_version_2 = group;
    } else if (lists_memory(controllers)) {
      group_in_version_1 = group;
    }
  }
  std::vector<MemoryLimit> limits;
  add_limits(root, mounted_hierarchy(root, false).value_or(Hierarchy{"/sys/fs/cgroup/memory"}),
             group_in_version_1, "memory.limit_in_bytes", limits);
  add_limits(root, mounted_hierarchy(root, true).value_or(Hierarchy{"/sys/fs/cgroup"}),
             group_in_version_2, "memory.max", limits);
  return limits;
}

}  // namespace moa
