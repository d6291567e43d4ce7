#pragma once

#include <filesystem>
#include <vector>

namespace moa {

struct MemoryLimit {
  std::filesystem::path group;  // its folder
  double bytes = 0;             // for all processes in the group together
};

/// The limits of this process's control group and of those above it, in cgroup v1 and v2. Slurm and
/// containers set them. `root` is where /proc and /sys are.
std::vector<MemoryLimit> control_group_limits(const std::filesystem::path& root = "/");

}  // namespace moa
