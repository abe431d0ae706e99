#include "base/parallel.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>
#include <thread>
#include <vector>

#include "base/cpu_quota.h"
#include "base/out_of_memory.h"

namespace timbrel {

int AvailableCores() {
  cpu_set_t mask;
  const int cores = sched_getaffinity(0, sizeof(mask), &mask) == 0
                        ? CPU_COUNT(&mask)
                        : static_cast<int>(std::thread::hardware_concurrency());
  const int quota = CoresInCgroup("/");
  return std::max(1, quota > 0 ? std::min(cores, quota) : cores);
}

absl::Status ParallelFor(size_t count, int threads, absl::FunctionRef<absl::Status(size_t)> task) {
  std::atomic<size_t> next = 0;
  std::mutex mutex;
  absl::Status failure;
  size_t failed_index = count;
  const auto work = [&] {
    for (size_t i = 0; (i = next++) < count;) {
      absl::Status status = UnlessOutOfMemory([&] { return task(i); });
      if (status.ok()) continue;
      next = count;
      const std::lock_guard lock(mutex);
      if (i < failed_index) {
        failed_index = i;
        failure = std::move(status);
      }
    }
  };
  {
    std::vector<std::jthread> pool;
    for (size_t i = 1; i < std::min<size_t>(count, threads); ++i) pool.emplace_back(work);
    work();
  }
  return failure;
}

Progress AsStage(const Progress& progress, std::string stage) {
  return [&progress, stage = std::move(stage)](absl::string_view, size_t done, size_t total) {
    return progress ? progress(stage, done, total) : absl::OkStatus();
  };
}

Progress AsPart(Progress whole, double from, double to) {
  return [whole = std::move(whole), from, to](absl::string_view stage, size_t done, size_t total) {
    constexpr size_t kSteps = 1000;
    const double share = total == 0 ? 0 : static_cast<double>(done) / static_cast<double>(total);
    return whole ? whole(stage, static_cast<size_t>(kSteps * std::lerp(from, to, share)), kSteps)
                 : absl::OkStatus();
  };
}

}  // namespace timbrel
