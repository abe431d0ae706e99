#ifndef TIMBREL_SERVER_TRANSPORT_WORK_GATE_H_
#define TIMBREL_SERVER_TRANSPORT_WORK_GATE_H_

#include <condition_variable>
#include <cstdint>
#include <exception>
#include <list>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "audio/codecs/mono_sink.h"

namespace timbrel {

// Lets a bounded number of calls work, and a bounded number wait their turn in order. Thread-safe.
class WorkGate {
 public:
  struct Options {
    int workers = 1;
    int queue = 128;
    int64_t queue_bytes = int64_t{256} << 20;  // Of the waiting requests together.
    int64_t body_bytes = 0;  // For Gateway: all bodies in flight. With 0, it chooses.
  };

  explicit WorkGate(const Options& options);

  // Runs `work` when its turn comes: on the caller's thread if that is at once, and else on one of
  // the gate's. Gives RESOURCE_EXHAUSTED at once if the queue is full, and the interrupt's status
  // if that ends the wait.
  absl::Status Run(int64_t request_bytes, const Interrupt& interrupt,
                   absl::FunctionRef<absl::Status()> work);

  // The same for the next piece of a stream that is under way, which waits even in a full queue.
  absl::Status Continue(const Interrupt& interrupt, absl::FunctionRef<absl::Status()> work);

  int working() const;
  int waiting() const;

 private:
  struct Job {
    const Interrupt& interrupt;
    absl::FunctionRef<absl::Status()> work;
    int64_t bytes;
    std::condition_variable wake;
    bool taken = false;
    std::optional<absl::Status> outcome;
    std::exception_ptr thrown;  // Such as bad_alloc, which is the caller's to handle.

    absl::Status Run() const;
  };

  // Without `request_bytes` it is never refused.
  absl::Status Submit(std::optional<int64_t> request_bytes, const Interrupt& interrupt,
                      absl::FunctionRef<absl::Status()> work);
  absl::Status Await(Job& job, std::unique_lock<std::mutex>& lock);
  void Leave();
  void WorkOffQueue(const std::stop_token& stop);

  const Options options_;
  mutable std::mutex mutex_;
  std::list<Job*> queue_;
  int64_t queued_bytes_ = 0;
  int working_ = 0;
  // Waking each waiter to do its own work would leave a core idle between any two jobs. So a place
  // that falls free passes to one of these, which keeps it until the queue is empty.
  int passed_places_ = 0;
  std::condition_variable_any place_passed_;
  std::vector<std::jthread> helpers_;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_WORK_GATE_H_
