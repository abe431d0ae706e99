#ifndef TIMBREL_BASE_PARALLEL_H_
#define TIMBREL_BASE_PARALLEL_H_

#include <cstddef>
#include <functional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace timbrel {

// The cores that this process may use: its affinity mask, cut down to its cgroup's CPU quota.
int AvailableCores();

// The cores that a quota of the form "QUOTA PERIOD" allows, rounded up; 0 for no quota.
int CoresInQuota(absl::string_view quota_and_period);

// Runs task(0) to task(count - 1) on up to `threads` threads, the caller's among them. After a
// failure no further task starts, and the failure with the lowest index is returned.
absl::Status ParallelFor(size_t count, int threads, absl::FunctionRef<absl::Status(size_t)> task);

// Told how far a stage of long work has come, from any thread. A status other than OK cancels it.
using Progress = std::function<absl::Status(absl::string_view stage, size_t done, size_t total)>;

// Reports to `progress`, which must outlive it, as `stage`, whatever the stages within are called.
Progress AsStage(const Progress& progress, std::string stage);

// Reports some work to `whole` as the part of it between the shares `from` and `to`.
Progress AsPart(Progress whole, double from, double to);

}  // namespace timbrel

#endif  // TIMBREL_BASE_PARALLEL_H_
