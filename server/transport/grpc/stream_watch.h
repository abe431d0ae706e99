#ifndef TIMBREL_SERVER_TRANSPORT_GRPC_STREAM_WATCH_H_
#define TIMBREL_SERVER_TRANSPORT_GRPC_STREAM_WATCH_H_

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>
#include <thread>

#include "absl/functional/function_ref.h"

namespace timbrel {

// A stream holds a thread while it waits for its caller. This cancels those that wait too long,
// and those that the server's shutdown should not wait for. Thread-safe.
class StreamWatch {
 public:
  enum class Cause { kIdle, kCrowded, kDraining };

  static constexpr size_t kMostWaits = 512;

  // With more than `most_waits`, the one that has waited longest makes room.
  explicit StreamWatch(double idle_limit_s, size_t most_waits = kMostWaits);

  // Runs a read or a write. `cancel` must make it return. With `ends_on_drain`, it fails once the
  // server drains.
  bool Await(absl::FunctionRef<bool()> transfer, std::function<void()> cancel, bool ends_on_drain);

  // The same, and `cancel` is told why.
  bool Watch(absl::FunctionRef<bool()> transfer, std::function<void(Cause)> cancel,
             bool ends_on_drain);

  void Drain();
  bool draining() const { return draining_; }

  // The handlers count themselves here, whether they wait or work.
  std::atomic<int> open_calls = 0;

 private:
  struct Wait {
    std::chrono::steady_clock::time_point since;
    std::function<void(Cause)> cancel;
    bool ends_on_drain;
    bool evicted = false;
  };

  std::mutex mutex_;
  std::condition_variable_any wake_;
  size_t most_waits_;
  std::list<Wait> waits_;  // The oldest first.
  std::list<Wait> evicted_;
  std::atomic<bool> draining_ = false;
  std::jthread watcher_;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_GRPC_STREAM_WATCH_H_
