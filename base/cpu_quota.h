#ifndef TIMBREL_BASE_CPU_QUOTA_H_
#define TIMBREL_BASE_CPU_QUOTA_H_

#include <filesystem>

namespace timbrel {

// The cores that the CPU quotas of this process's cgroup, and of those above it, allow; 0 if there
// is none. `root` holds proc/ and sys/.
int CoresInCgroup(const std::filesystem::path& root);

}  // namespace timbrel

#endif  // TIMBREL_BASE_CPU_QUOTA_H_
