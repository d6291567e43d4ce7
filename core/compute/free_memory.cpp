#include "core/compute/free_memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>

#include "core/compute/control_groups.hpp"

namespace moa {
namespace {

double free_memory_of_node() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::ifstream info("/proc/meminfo");
  for (std::string word; info >> word;) {
    if (double kibibytes = 0; word == "MemAvailable:" && info >> kibibytes) {
      bytes = kibibytes * 1024;
    }
  }
  return bytes;
}

/// The ranks in a control group share its limit. That may be all ranks of the node, or only one.
double share_of_group_limits(const Communicator& node) {
  const std::vector<MemoryLimit> limits = control_group_limits();
  const auto line_of = [](const MemoryLimit& limit) { return "\n" + limit.group.string() + "\n"; };
  std::string own_groups;
  for (const MemoryLimit& limit : limits) {
    own_groups += line_of(limit);
  }
  const std::vector<std::string> groups_of_ranks = node.all_gather(own_groups);
  double share = std::numeric_limits<double>::infinity();
  for (const MemoryLimit& limit : limits) {
    const auto members = std::ranges::count_if(groups_of_ranks, [&](const std::string& groups) {
      return groups.find(line_of(limit)) != std::string::npos;
    });
    share = std::min(share, limit.bytes / static_cast<double>(members));
  }
  return share;
}

}  // namespace

double memory_per_rank(const Communicator& ranks) {
  rlimit address_space{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &address_space);
  const Communicator node = ranks.on_this_node();
  return ranks.min(std::min({free_memory_of_node() / node.size(), share_of_group_limits(node),
                             static_cast<double>(address_space.rlim_cur)}));
}

}  // namespace moa
