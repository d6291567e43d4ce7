#include "core/compute/control_groups.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

namespace moa::test {
namespace {

using testing::ElementsAre;

/// A folder that stands in for a cluster node's /proc and /sys.
class ControlGroups : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root_); }

  void put(const std::string& file, const std::string& text) const {
    std::filesystem::create_directories((root_ / file).parent_path());
    std::ofstream(root_ / file) << text << '\n';
  }

  [[nodiscard]] std::vector<double> limits_in_bytes() const {
    std::vector<double> bytes;
    for (const MemoryLimit& limit : control_group_limits(root_)) {
      bytes.push_back(limit.bytes);
    }
    return bytes;
  }

 private:
  std::filesystem::path root_ = testing::TempDir() + "moa-node-" + std::to_string(getpid());
};

TEST_F(ControlGroups, Version2HasSlurmsLimitAboveTheTask) {
  put("proc/self/cgroup", "0::/slurm.scope/job_7/step_0/task_1");
  put("proc/self/mountinfo", "30 2 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw");
  put("sys/fs/cgroup/slurm.scope/memory.max", "max");
  put("sys/fs/cgroup/slurm.scope/job_7/memory.max", "8000");
  put("sys/fs/cgroup/slurm.scope/job_7/step_0/memory.max", "4000");
  put("sys/fs/cgroup/slurm.scope/job_7/step_0/task_1/memory.max", "max");
  put("sys/fs/cgroup/slurm.scope/job_8/memory.max", "1");
  EXPECT_THAT(limits_in_bytes(), ElementsAre(8000, 4000));
}

TEST_F(ControlGroups, Version1IsReadWhereItsMemoryControllerIsMounted) {
  put("proc/self/cgroup", "5:cpuset:/other\n4:cpu,memory:/slurm/job_7\n0::/init.scope");
  put("proc/self/mountinfo",
      "31 2 0:27 / /cgroup/both rw - cgroup cgroup rw,cpu,memory\n"
      "32 2 0:28 / /cgroup/cpuset rw - cgroup cgroup rw,cpuset");
  put("cgroup/both/slurm/job_7/memory.limit_in_bytes", "5000");
  put("cgroup/both/other/memory.limit_in_bytes", "1");
  EXPECT_THAT(limits_in_bytes(), ElementsAre(5000));
}

TEST_F(ControlGroups, AContainerSeesOnlyItsPartOfTheHierarchy) {
  put("proc/self/cgroup", "4:memory:/docker/abc/job");
  put("proc/self/mountinfo", "31 2 0:27 /docker/abc /sys/fs/cgroup/memory ro - cgroup x rw,memory");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "6000");
  put("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "3000");
  EXPECT_THAT(limits_in_bytes(), ElementsAre(6000, 3000));
}

TEST_F(ControlGroups, WithoutProcTheUsualPlaceCounts) {
  EXPECT_THAT(limits_in_bytes(), ElementsAre());
  put("sys/fs/cgroup/memory.max", "2000");
  EXPECT_THAT(limits_in_bytes(), ElementsAre(2000));
}

}  // namespace
}  // namespace moa::test
