#ifndef TIMBREL_SERVER_TRANSPORT_WORK_GATE_H_
#define TIMBREL_SERVER_TRANSPORT_WORK_GATE_H_

#include <condition_variable>
#include <cstdint>
#include <list>
#include <mutex>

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
  };

  explicit WorkGate(const Options& options) : options_(options) {}

  // Runs `work` on the caller's thread when its turn comes. Gives RESOURCE_EXHAUSTED at once if the
  // queue is full, and the interrupt's status if that ends the wait.
  absl::Status Run(int64_t request_bytes, const Interrupt& interrupt,
                   absl::FunctionRef<absl::Status()> work);

  int working() const;
  int waiting() const;

 private:
  struct Waiter {
    std::condition_variable wake;
    bool admitted = false;
  };

  absl::Status Enter(int64_t request_bytes, const Interrupt& interrupt);
  void Leave();

  const Options options_;
  mutable std::mutex mutex_;
  std::list<Waiter*> queue_;
  int64_t queued_bytes_ = 0;
  int working_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_WORK_GATE_H_
