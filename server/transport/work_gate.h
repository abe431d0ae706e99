#ifndef TIMBREL_SERVER_TRANSPORT_WORK_GATE_H_
#define TIMBREL_SERVER_TRANSPORT_WORK_GATE_H_

#include <condition_variable>
#include <cstdint>
#include <list>
#include <mutex>
#include <optional>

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

  explicit WorkGate(const Options& options) : options_(options) {}

  // Runs `work` on the caller's thread when its turn comes. Gives RESOURCE_EXHAUSTED at once if the
  // queue is full, and the interrupt's status if that ends the wait.
  absl::Status Run(int64_t request_bytes, const Interrupt& interrupt,
                   absl::FunctionRef<absl::Status()> work);

  // The same for the next piece of a stream that is under way, which waits even in a full queue.
  absl::Status Continue(const Interrupt& interrupt, absl::FunctionRef<absl::Status()> work);

  int working() const;
  int waiting() const;

 private:
  struct Waiter {
    std::condition_variable wake;
    bool admitted = false;
  };

  // Without `request_bytes` it is never refused.
  absl::Status Enter(std::optional<int64_t> request_bytes, const Interrupt& interrupt);
  absl::Status Work(const Interrupt& interrupt, absl::FunctionRef<absl::Status()> work);
  void Leave();

  const Options options_;
  mutable std::mutex mutex_;
  std::list<Waiter*> queue_;
  int64_t queued_bytes_ = 0;
  int working_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_WORK_GATE_H_
