#include "base/cpu_quota.h"

#include "tests/support/matchers.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

TEST(CpuQuotaTest, TheTightestQuotaOnTheWayToAUnitCounts) {
  const Workspace root;
  root.Write("proc/self/cgroup", "0::/system.slice/timbrel.service\n");
  root.Write("sys/fs/cgroup/system.slice/cpu.max", "max 100000\n");
  EXPECT_EQ(CoresInCgroup(root.Path("")), 0);
  root.Write("sys/fs/cgroup/system.slice/timbrel.service/cpu.max", "250000 100000\n");
  EXPECT_EQ(CoresInCgroup(root.Path("")), 3);
  root.Write("sys/fs/cgroup/system.slice/cpu.max", "200000 100000\n");
  EXPECT_EQ(CoresInCgroup(root.Path("")), 2);
}

TEST(CpuQuotaTest, AContainerOfCgroupV1HasItsQuotaAtTheTop) {
  const Workspace root;
  root.Write("proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/1f\n");
  root.Write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "400000\n");
  root.Write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(CoresInCgroup(root.Path("")), 4);
}

}  // namespace
}  // namespace timbrel
