#include "base/cpu_quota.h"

#include <algorithm>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "base/parallel.h"

namespace timbrel {
namespace {

std::string FirstLine(const std::filesystem::path& path) {
  std::string line;
  std::ifstream file(path);
  std::getline(file, line);
  return line;
}

// The files are those of cgroup v2, or else of v1.
int CoresInGroup(const std::filesystem::path& group) {
  const int cores = CoresInQuota(FirstLine(group / "cpu.max"));
  return cores > 0 ? cores
                   : CoresInQuota(FirstLine(group / "cpu.cfs_quota_us") + " " +
                                  FirstLine(group / "cpu.cfs_period_us"));
}

}  // namespace

int CoresInQuota(absl::string_view quota_and_period) {
  std::istringstream fields{std::string(quota_and_period)};
  int64_t quota = 0;
  int64_t period = 0;
  if (!(fields >> quota >> period) || quota <= 0 || period <= 0) return 0;
  return static_cast<int>((quota + period - 1) / period);
}

int CoresInCgroup(const std::filesystem::path& root) {
  int fewest = 0;
  std::ifstream memberships(root / "proc/self/cgroup");
  for (std::string line; std::getline(memberships, line);) {
    // A line is "ID:CONTROLLERS:PATH", and cgroup v2 names no controllers.
    const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() < 3) continue;
    const bool v2 = fields[1].empty();
    if (!v2 && !absl::StrContains("," + fields[1] + ",", ",cpu,")) continue;
    // A container sees its own group at the top, whatever the path says.
    std::filesystem::path group = root / (v2 ? "sys/fs/cgroup" : "sys/fs/cgroup/cpu");
    for (const absl::string_view name : absl::StrSplit(fields[2], '/')) {
      const int cores = CoresInGroup(group /= std::string(name));
      if (cores > 0) fewest = fewest > 0 ? std::min(fewest, cores) : cores;
    }
  }
  return fewest;
}

}  // namespace timbrel
